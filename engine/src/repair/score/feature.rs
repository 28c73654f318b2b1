//! What can speak for or against an edit. A name in the plural, or with `Log` or `Share`, has an
//! amount; the others hold or do not.

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumCount, strum::EnumString)]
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
    LeavesSortUnused,
    /// A copy of a production with one symbol changed.
    SiblingProduction,

    // A symbol that the input lacks
    OptionalLiteral,
    OptionalSort,
    AsOptional,
    AsList,
    StarForPlus,
    MakesTokenEmpty,
    OptionalSuffix,
    OptionalBracketOrWhole,
    MakesPhraseEmpty,
    OptionalOperandOrOnlyLiteral,
    NeverOptionalElsewhere,
    DropSymbol,
    DropBalancesBrackets,
    SiblingLacksEssentialPart,

    // A literal that the production lacks
    AddWord,
    AddPunctuation,
    AddedWordIsKnown,
    AddedLiteralIsAwaited,
    LiteralLooksLikeName,
    FirstLiteralOfProduction,
    LiteralBetweenSorts,
    LiteralInInjectionOrRepeated,
    UnbalancesBrackets,
    RequiresSign,
    TrailingSeparator,
    AddedLiteralIsOptional,
    SiblingWithLiteral,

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
    BehindLiteral,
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
    ListWithoutSeparator,
    KnownList,

    // Another literal or sort than the production has
    InfixSibling,
    /// A new operator goes beside the one that is most like it.
    LevelsFromSibling,
    SymbolsOfSibling,
    SiblingsOfSameShape,
    LikenessOfNames,
    LogUsesOfSort,
    LogWiderSorts,
    LogInjectedAlternatives,
    LogSiblingsOfInjection,
    CopyFromOtherSort,
    LogSiblingsOfCopy,
    OtherSeparator,
    UnusualSeparator,
    WordOrBracketAsSeparator,
    OtherLiteral,
    LiteralOfSameKind,
    SeparatorInSibling,
    LoneMark,
    UnknownWordInSibling,
    AwaitedLiteralInSibling,
    UsedWordInSibling,
    OtherSort,
    WiderByInjections,
    WithoutLiteral,
    InjectsItself,
    UnfinishedSort,
    AddInjection,
    BesideInjection,
    BeginsWithSort,
    InjectionIntoToken,
    /// In most languages a block of statements is a statement.
    NestedBlock,

    // A new production
    AddProduction,
    NewSymbols,
    LogSiblings,
    EndsLikeSibling,
    StartsWithUsedLiteral,
    PhraseOfToken,
    RepeatsBlock,
    RunsOn,
    KeywordForName,
    RepeatsSort,
    DoublesWord,
    OnlySorts,
    ValueAsLiteral,
    UnknownWord,
    NameAsLiteral,
    UnusedSortInDraft,
    HasAwaitedLiteral,
    LikenessToSibling,
    AddToken,
    TokenUnlikeSiblings,
    TokenIsName,

    // Which sort stands for a part of a new production
    LogUsesOfPart,
    PartIsUnused,
    PartIsCatchAll,
    PartFitsStyle,

    // Tokens and comments
    /// Tokens go wrong less often than phrases, and there are more ways to stretch one over an
    /// error.
    InToken,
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
    WidensFirstClass,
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
    OtherStart,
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
    RefusesMostSentences,
    RemovesWhatIsNeeded,
    DoublingsOfRepairedExamples,
    ShareOfExamplesLeftFailing,
    /// That an ambiguous example gets one tree does not tell whether it is the right one.
    DoublingsOfSettledExamples,
    ShareOfExamplesLeftAmbiguous,
    MakesAmbiguous,
    ChangesTree,
    GainsAmbiguity,
    ShareOfGainsAmbiguous,
    ShareLeftAmbiguous,
    LostSentences,
    /// The further edits that it takes to get through.
    FollowUps,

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
