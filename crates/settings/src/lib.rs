//! Settings files and editor settings, as typed settings. Nothing in a settings file is ever run.
//!
//! [`SettingsFinder`] answers which settings apply to a script. The formatter's options are defined in `format.rs` and
//! the keys that an editor sends in `client.rs`: readers and references are both derived from those definitions.

mod client;
mod editorconfig;
mod file;
mod finder;
mod format;
mod json;
mod lint;
mod option;
mod presets;
mod problem;
mod psd1;
mod style;
mod toml;
mod value;

pub use self::toml::parse_toml;
pub use client::{CLIENT_SETTINGS, ClientSetting, ClientSettings, Uncertain};
pub use file::Settings;
pub use finder::{Indent, SETTINGS_FILE_NAME, SettingsFinder, is_settings_file};
pub use format::*;
pub use lint::{LintSettings, RULE_NAMES, Severity};
pub use problem::{Problem, nearest};
pub use style::{Endings, LetterCase, Steps, Style, StyleOptions};
pub use value::{Data, Entry, Kind, Place, Value};
