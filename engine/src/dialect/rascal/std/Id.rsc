module lang::std::Id

// No word is reserved.
lexical Id = [0-9A-Z_a-z] !<< [A-Za-z] [0-9A-Z_a-z]* !>> [0-9A-Z_a-z];
