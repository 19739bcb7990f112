//! Rename and the refactorings, driven by the files of `test_data/rename` and `test_data/refactor`.

mod blocks;
mod case;
mod cases;
mod dump;
mod incremental;
mod limits;
mod programs;
mod properties;
mod refactor;
