//! Rename, driven by the files of `test_data/rename`.

mod case;
mod cases;
