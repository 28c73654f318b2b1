module lang::std::Layout

extend lang::std::Whitespace;
extend lang::std::Comment;

layout Standard = WhitespaceOrComment*
  !>> [\t-\r\ \u0085\u00A0\u1680\u180E\u2000-\u200A\u2028\u2029\u202F\u205F\u3000]
  !>> "//";

lexical WhitespaceOrComment = whitespace: Whitespace | comment: Comment;
