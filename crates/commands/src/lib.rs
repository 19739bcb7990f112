//! What commands take, and what particular ones do. It knows one call at a time, and nothing of a workspace.
//!
//! - [`Signature`] is what a command takes, whether PowerShell ships it or a script declares it.
//! - [`bind`] gives each argument of a call to its parameter, by PowerShell's rules.
//! - [`known`] and [`has_trait`] read `data/commands.tsv`, the one table of what particular commands do.
//! - [`wildcard`] matches as `-like` does.
//!
//! ```
//! use pwsh_commands::{Signature, bind};
//! use pwsh_syntax::ast::{Command, View};
//!
//! let tree = pwsh_syntax::parse("gci -rec logs *.txt");
//! let call = tree.nodes().find_map(Command::cast).unwrap();
//! let binding = bind(call, Signature::built_in(pwsh_catalog::resolve_command("gci").unwrap()));
//! assert_eq!(binding.value("Filter").unwrap().text(), "*.txt");
//! ```

mod binder;
mod call;
mod knowledge;
mod names;
mod outputs;
mod roles;
mod signature;
pub mod wildcard;

pub use binder::{Element, Literal, Placement, Target};
pub use call::{Argument, Binding, Problem, bind};
pub use knowledge::{
    Arguments, KnownCommand, constructor_role, has_trait, is_well_known, known, known_call, method_has_trait,
    method_role, with_trait,
};
pub use names::{
    command_name, is_path, is_suppression, looks_like_a_program, may_be_powershell, names_a_variable, unqualified,
};
pub use outputs::{automatic_type, output_types};
pub use roles::{ArgumentRole, Trait};
pub use signature::{Lookup, Membership, Parameter, SetId, Signature, Validation};
