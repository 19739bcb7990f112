//! Rename, driven by the files of `test_data/rename`.

mod blocks;
mod case;
mod cases;
mod dump;
mod incremental;
mod limits;
mod programs;
mod properties;
