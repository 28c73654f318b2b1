module lang::std::Comment

// The line feed is no part of it. There are no block comments.
lexical Comment = "//" ![\n]* $;
