//! What can speak for or against an edit. A name in the plural, or with `Log` or `Share`, has an
//! amount; the others hold or do not.

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumCount, strum::EnumString, strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Feature {
    // Clues: loose ends of the grammar that an edit ties up, and habits that it follows
    UnusedKeyword,
    UnusedSort,
    /// One among many says little.
    LogUnusedSorts,
    UndefinedSort,
    LogUndefinedSorts,
    NoLayout,
    BracketProduction,
    OnlyInPriority,
    Deprecated,
    NotImported,
    Misspelling,
    NamedAfter,
    UnbalancedBracket,
    LikeSiblings,
    NarrowerSort,
    RestrictionHasIt,
    NamedTwice,
    IgnoredCondition,
    TestsOnlyAPart,
    Customary,

    // Any edit of a production for a failure
    CutsToken,
    LogTokensSinceSymbol,
    LogTokensSincePhrase,
    UnusedSortIsRelated,
    UnusedSortIsUnrelated,
    /// How much less the grammar uses the sort than another that matches the same text.
    Rarity,
    /// The grammar has the very symbol elsewhere.
    KnownForm,
    /// For a sibling: those that share their first literal with its model.
    LogVariants,
    LeavesSortUnused,
    /// Beyond those of the simplest tree that a fix gives the input.
    LogMoreChoicesInTree,
    LogMoreCharactersInTokens,
    /// How often the input uses what the edit brings.
    LogNewPhrases,
    /// The edited production is that of the phrase which the author has named.
    BuildsNamedPhrase,
    /// A literal that the edit brings: one that the grammar has, one that many languages have, or neither.
    UsedWord,
    NewWord,
    UsedMark,
    NewMark,
    WordIsNameEarlier,
    LiteralBeginsPhrase,
    MarkTouchesMark,

    // A symbol that the input lacks
    OptionalLiteral,
    OptionalSort,
    AsList,
    StarForPlus,
    MakesTokenEmpty,
    OptionalSuffix,
    OptionalBracketOrWhole,
    MakesPhraseEmpty,
    NeverOptionalElsewhere,
    DropSymbol,
    DropBalancesBrackets,
    SiblingWithoutSymbol,
    SiblingLacksEssentialPart,

    // A literal that the production lacks
    AddLiteral,
    LiteralBetweenSorts,
    LiteralInInjectionOrRepeated,
    UnbalancesBrackets,
    RequiresSign,
    TrailingSeparator,
    AddedLiteralIsOptional,

    // A phrase that the production lacks
    AddedKnownList,
    AddedListOfPlural,
    AddedListOfStatements,
    AddedList,
    AddedOptional,
    AddedRequired,
    AddSort,
    /// A name is little reason to admit every kind of expression.
    LogAlternativesForName,
    ListOfOneElement,
    BesideItself,
    IntoEmptyProduction,
    BehindList,
    MakesOperator,
    OptionalOfNullable,
    SortInInjectionOrRepeated,
    IntoWrapper,
    SiblingHasNeighbour,
    MakeList,
    ListOfStatements,
    ListOfOptional,
    ListWithSeparator,
    ListInWrapper,
    KnownList,
    /// A literal with a phrase behind it.
    AddClause,

    // Another literal or sort than the production has
    SiblingsOfSameShape,
    LikenessOfNames,
    LogUsesOfSort,
    LogWiderSorts,
    CopyFromOtherSort,
    LogSiblingsOfCopy,
    OtherSeparator,
    UnusualSeparator,
    WordOrBracketAsSeparator,
    OtherLiteral,
    SiblingWithOtherLiteral,
    LiteralOfSameKind,
    SeparatorInSibling,
    OtherSort,
    InjectsItself,
    UnfinishedSort,
    AddInjection,
    BesideInjection,
    InjectionIntoToken,
    /// In most languages a block of statements is a statement.
    NestedBlock,

    // A new production
    AddProduction,
    LogSiblings,
    /// Those that have keywords, marks and phrases in the same order.
    LogSiblingsAlike,
    LogSiblingsBeginningAlike,
    LogSiblingsEndingAlike,
    OnlyUsedLiterals,
    /// It lacks a priority or a reserved word that it could have had.
    LeftUnfinished,
    PhraseOfToken,
    RunsOn,
    ExtendsSibling,
    KeywordAmongNames,
    HasFrameOfSibling,
    LikenessToSibling,
    AddToken,
    PiecesOfToken,
    TokenHasOperator,
    NewSortOfTokens,
    /// Both are numbers, or neither is.
    TokenLikeSiblings,

    // Which sort stands for a part of a new production
    LogUsesOfPart,
    Part,
    PartsSideBySide,
    NewWordInside,
    LogSiblingsWithPart,
    WidestPartOfSiblings,
    PartOfOwnSort,
    PartBesideKnownLiteral,
    PartIsList,
    PartIsListOfOne,
    PartCanBeEmpty,
    PartInParentheses,
    NameBehindSelector,
    /// It could have been a keyword.
    WordAsPart,

    // Tokens and comments
    InMarkOfComment,
    RepeatClass,
    RepeatsMark,
    CommentAtEnd,
    WidenClass,
    TextTakesDelimiter,
    TextTakesCharacter,
    BlanksTakeSpace,
    TokenTakesSpace,
    NameStartsWithDigit,
    LetterBecomesDigit,
    NameTakesWordCharacter,
    TakesUsedMark,
    WidensMark,
    NewEscape,
    WholeRange,
    OtherCaseOfName,
    OtherCaseOfMark,
    Respell,
    OldSpellingIsKnown,
    NewSpellingIsKnown,
    ToLexical,
    OptionalLayout,
    ToSyntax,
    /// A sort without a phrase in it may well be meant as a token.
    OnlyTokensInside,

    // Imports
    Import,
    /// The sorts that the grammar defines too, beyond a few. Another language's modules have many.
    SharedSorts,
    ShareOfUndefinedSorts,
    ImportHasWord,
    /// The sorts that the grammar has no use for.
    ForeignSorts,
    ImportOfDeclarations,
    ForeignSortsWithDeclarations,
    /// If another such module imports it, that one is what the grammar has lost.
    HasImporter,
    /// For a name that begins as that of the importer does.
    NamedLikeImporter,
    /// For a module in a folder that has none of the grammar's.
    ImportFromElsewhere,
    ImportsTopModule,
    ImportHasStart,

    // Causes that a trial has confirmed
    /// Someone pasted it, more likely than not.
    ExoticSpace,
    TooStrict,
    WhiteSpace,
    UnusedStart,
    Unclosed,
    ClosedLater,
    SecondCulprit,
    SeveralTreesWithout,
    KeywordAsIntended,
    /// In a grammar that has only begun, that is about as likely as a wrong name.
    OneOfFewKeywords,
    UnusedOfFewKeywords,
    UnusedOddKeyword,
    LayoutConstraint,
    /// The steps from the narrowest edit to this one.
    WiderEdits,
    EarlierCauses,
    SpareKeyword,
    LongestMatchAsIntended,

    // Priorities
    Associate,
    Order,
    AgainstCustom,
    FirstWrittenBindsTighter,
    /// For a chain of two beside one that could have been extended.
    SecondChain,
    SameLevel,
    LabelGroup,
    LongerFormFirst,
    PlacesFromRival,
    LevelsAgainstCustom,
    WrittenBeside,
    GroupOfOtherShape,
    /// For a definition that only orders names, where the operators stand in one definition.
    RankByName,
    /// Authors write the tightest operators first.
    AsWritten,
    SplitBeforeOperand,
    AlignCopy,
    /// The fuller spelling is kept, so that whatever parses goes on to.
    CopyLosesSymbol,
    LongestOperand,

    // Preferences and excepts
    Prefer,
    Avoid,
    PreferenceInCycle,
    /// Where a stricter kind of edit is the usual one, a preference only hides the fault.
    MakeshiftPreference,
    /// For the reading that has more literals, and so says more about the text.
    MoreLiterals,
    FewerPhrases,
    /// For the reading that has more literals, and so says more about the text.
    OneMorePart,
    OperatorOverDeclaration,
    PreferenceOnInjection,
    LongestList,
    OneElement,
    OverChild,
    OverShortChild,
    /// For an except: the sentences with one tree that it would refuse.
    LogSentencesNeedingNesting,
    NearestSuffix,
    Except,
    /// Where a priority or a token is at fault, an except only hides that.
    MakeshiftExcept,

    // Restrictions, keywords and delimiters
    /// `size-1` is a subtraction to most people.
    BeforeSignedNumber,
    /// A restriction on punctuation holds wherever that is used.
    RestrictSharedMark,
    LongestMatch,
    RestrictNextToken,
    RestrictAllKeywords,
    RestrictLayout,
    /// One `!<<` on the names does for all keywords what `!>>` does for one.
    NotAfterWord,
    NotAfterName,
    ReviveCondition,
    WordsInList,
    Reserve,
    RejectOtherSort,
    ReserveAllKeywords,
    /// A token that two sorts match may be meant to be both.
    WordOfOtherSort,
    SecondKeywordList,
    EarlierWaysToConfine,
    Confine,

    // Ways to derive nothing, or one phrase twice
    EmptyElement,
    /// One reading has a phrase that is nothing but an empty list.
    EmptyPhrase,
    EmptyList,
    StarInToken,
    RequireOptional,
    DropEmptyProduction,
    /// The grammar has another production with the same symbols.
    DropDuplicate,
    DropInjection,
    DropsConstructor,

    // What examples and generated sentences tell
    DoublingsOfRepairedExamples,
    ShareOfExamplesLeftFailing,
    /// That an ambiguous example gets one tree does not tell whether it is the right one.
    DoublingsOfSettledExamples,
    ShareOfExamplesLeftAmbiguous,
    MakesAmbiguous,
    ChangesTreeOfExample,
    /// The phrases of a production that it has changed no longer parse.
    LosesOldForm,
    ShareOfSentencesLost,
    Restructures,
    /// Some trees get a node more or less.
    Reshapes,
    ShareOfGainsAmbiguous,
    ShareLeftAmbiguous,
    /// It stands for what a comparison takes off on average.
    NotCompared,
    /// The further edits that it takes to get through.
    EditsForAmbiguities,
    EditsForLaterErrors,

    // The input as the culprit, and leads
    /// A fault of the input that one token repairs.
    OneTokenOfInput,
    FurtherTokens,
    /// A fault of the grammar that no candidate has.
    UnknownFault,
    /// Whoever forgets one closing mark forgets others.
    FurtherClosers,
    MisspelledKeyword,
    /// It takes more than a mark of punctuation.
    OddEditOfInput,

    // Which edit of the input is the likeliest
    InsertCloser,
    InsertCommonMark,
    InsertWord,
    InsertedWordIsLong,
    InsertMark,
    InsertedCharacters,
    CorrectSpelling,
    ReplaceByLike,
    ReplaceByUnlike,
    TokensBeforeError,
    InsertInToken,
    RenameWithUnderscore,
    RenameWithLetter,
    DeleteRepeated,
    DeleteWord,
    DeleteMark,
    SwapTokens,
    ReplacePasted,
    TokensBeforeColumn,
    NewColumn,
    IndentLine,
    ColumnsMoved,
    BraceByIndentation,
    EarlierBraces,
    /// Where no edit gets through, there is a later error. An edit that gets further may then only
    /// be lucky, so its progress is only one feature among the others.
    LogTokensPassed,
}
