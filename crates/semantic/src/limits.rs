//! Every limit on the resolver's effort, with what happens when it is reached. None drops a place: what lies beyond a
//! limit counts as unknown, and `bindings::verdicts` shows each place that spells the name and that nothing explains.

// One file's values. Beyond each limit a value is unknown, so its load or call is one of computed code.

/// Steps for the text of one expression, beyond those over its own list.
pub(crate) const STEPS_OF_A_VALUE: u32 = 600;
/// The assignments that may have given one read its value.
pub(crate) const ASSIGNMENTS_OF_A_VALUE: usize = 128;
/// The texts that two lists may make together.
pub(crate) const COMBINATIONS_OF_TEXTS: usize = 32;
/// Text that doubles with each assignment must not fill the memory.
pub(crate) const LENGTH_OF_A_TEXT: usize = 1 << 16;
/// The variables through which a value is traced back to a parameter.
pub(crate) const COPIES_OF_A_PARAMETER: usize = 8;
/// The texts of a command line that are read one by one. More are read as one.
pub(crate) const TEXTS_OF_A_COMMAND_LINE: usize = 16;

// One file's blocks. Beyond each limit a block is lost: any computed code may run it.

/// The elements of a command whose blocks are matched to its parameters.
pub(crate) const ELEMENTS_OF_A_CALL: usize = 200;
/// The nodes after an assignment in which its variable is looked for.
pub(crate) const NODES_AHEAD: usize = 200;
/// The nodes before a read in which its assignment is looked for.
pub(crate) const NODES_BEHIND: usize = 2000;
/// The blocks of a table that one call is linked to.
pub(crate) const BLOCKS_OF_A_TABLE: usize = 200;
/// The nodes and the bodies that are read for a function that gets its body at run time.
pub(crate) const STEPS_OF_A_COPY: usize = 200;
pub(crate) const BODIES_OF_A_COPY: usize = 4;

// The graph.

/// From so many on, files or frames are reached through one shared list or relay. The answers are the same.
pub(crate) const SHARED_FROM: usize = 8;
/// The folders above a script that may be the unknown start of a path. Beyond them, the nearest file that fits is meant.
pub(crate) const FOLDERS_ABOVE_A_SCRIPT: usize = 4;
/// Beyond either, a block is lost.
pub(crate) const STEPS_OF_A_BLOCK: usize = 48;
pub(crate) const READS_OF_A_BLOCK_VARIABLE: usize = 1000;
/// The aliases and copies that one call goes through. Beyond them, it may run any function that has an alias.
pub(crate) const ALIASES_OF_A_CALL: usize = 256;
/// For all nested functions of one name together. Beyond it, nothing defines their calls.
pub(crate) const FRAMES_BELOW_NESTED_FUNCTIONS: usize = 200_000;
/// Beyond so many patterns, each further one fits every function.
pub(crate) const PATTERNS_OF_COMPUTED_NAMES: usize = 256;

// Variables.

/// With more writes of one name than this, a frame has one variable of it, and its loops none of their own.
pub(crate) const SEPARATE_WRITES: usize = 256;
/// The reads and writes of a variable that are held against others one by one. With more, it may meet them all.
pub(crate) const ENDS_OF_A_VARIABLE: usize = 64;

// Tables, strings and types.

/// The parameters and results that a table goes through, and the steps beyond its own function. Beyond either, the
/// table is of unknown origin.
pub(crate) const HOPS_OF_A_TABLE: u8 = 3;
pub(crate) const STEPS_OF_A_TABLE: usize = 20_000;
/// The nodes in which a table's other keys are looked for. With none found, it fits any command.
pub(crate) const NODES_OF_A_TABLES_FUNCTION: usize = 8000;
/// The places that a string is followed to. Beyond them, it may be used for anything.
pub(crate) const STEPS_OF_A_STRING: usize = 200;
/// The scripts, sharing a parameter, whose command lines are looked for. Beyond them, any command line may be meant.
pub(crate) const SCRIPTS_OF_A_PARAMETER: usize = 16;
/// Steps for the type of one expression. Beyond them, it is unknown.
pub(crate) const STEPS_OF_A_TYPE: u32 = 1000;
/// What a look into a function or into another file takes of them, since it may need a parse.
pub(crate) const STEPS_OF_ANOTHER_FILE: u32 = 100;
/// With more uses of a variable in its frame, assignments to it, functions of a call's name, or types of one value, the type is a guess.
pub(crate) const USES_OF_A_TYPE: usize = 512;
pub(crate) const WRITES_OF_A_TYPE: usize = 64;
pub(crate) const CALLEES_OF_A_TYPE: usize = 4;
pub(crate) const TYPES_OF_A_VALUE: usize = 8;
/// Beyond either, a type has no further bases, and a name no further arguments.
pub(crate) const BASES_OF_A_TYPE: usize = 64;
pub(crate) const DEPTH_OF_A_TYPE_NAME: usize = 16;
/// The uses of a table's variable in which a conversion to a class is looked for. With more, it may become any.
pub(crate) const USES_OF_AN_OBJECT: usize = 64;

// These cost time or an offer, and never a place of a rename.

/// The trees that one search keeps. It parses again when it needs more.
pub(crate) const KEPT_TREES: usize = 512;
/// The symbols, and the calls around the cursor, that a key or a word is tried as. If none fits, there is no rename.
pub(crate) const CANDIDATES_AT_THE_CURSOR: usize = 8;
pub(crate) const CALLS_AROUND_THE_CURSOR: usize = 64;
/// The frames, and the callers of each, whose variables completion offers.
pub(crate) const FRAMES_FOR_COMPLETION: usize = 200;
pub(crate) const CALLERS_FOR_COMPLETION: usize = 8;
/// The callees in which a read is looked for before the bindings are asked.
pub(crate) const CALLEES_OF_A_SHORTCUT: usize = 256;
/// The files through whose variables a path is followed, for completion and for a move, which lists what it leaves.
pub(crate) const FILES_OF_A_PATH: usize = 4;
/// With more functions of one name, the linter judges no call of it.
pub(crate) const FUNCTIONS_OF_A_NAME: usize = 32;
