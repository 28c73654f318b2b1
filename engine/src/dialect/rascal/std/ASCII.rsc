module lang::std::ASCII

lexical Upper = [A-Z];
lexical Lower = [a-z];
lexical Alpha = [A-Za-z];
lexical Digit = [0-9];
lexical Alnum = [0-9A-Za-z];
lexical HexNumber = [0-9A-Fa-f];

lexical Ascii = [\a00-\a7F];
lexical Ctrl = [\a00-\a1F\a7F];
lexical Blank = [\t\ ];
lexical Space = [\t-\r\ ];
lexical Graph = [!-~];
lexical Print = [\ -~];
// As in Rascal, the last range takes in the lower-case letters.
lexical Punt = [!-/ :-@ \[-~];
