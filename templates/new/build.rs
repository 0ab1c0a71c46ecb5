// Generates a module from each .y and .l under src/, paired by file stem.
fn main() {
    oxyacc::build();
}
