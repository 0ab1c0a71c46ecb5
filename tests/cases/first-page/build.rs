fn main() { oxyacc::build(); }
