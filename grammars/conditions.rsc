// The language of `let`, in Rascal. A condition stands at one occurrence of a symbol,
// where a restriction or a reject of SDF holds for a whole sort.
module conditions

// `>` bans a `let` only as a left operand, so `!let` bans it on the right.
start syntax Term
  = var: Var
  | bracket "(" Term ")"
  > left app: Term Term!let
  > non-assoc eq: Term "=" Term!let
  > let: [a-z] !<< "let" Var "=" Term "in" Term
  ;

// SDF has `Var -/- [a-z]`, `"let" "in" -/- [a-z]` and one reject for each keyword.
lexical Var = [a-z] !<< [a-z]+ !>> [a-z] \ Keywords;

keyword Keywords = "let" | "in";

layout Spaces = [\ \t\n\r]* !>> [\ \t\n\r];
