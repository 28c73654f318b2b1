module lang::std::Whitespace

// One character. It is not a layout.
lexical Whitespace = [\t-\r\ \u0085\u00A0\u1680\u180E\u2000-\u200A\u2028\u2029\u202F\u205F\u3000];
