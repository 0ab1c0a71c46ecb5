//! What the lexers and parsers that oxyacc generates link against.
#![no_std]
