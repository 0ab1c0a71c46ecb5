fn main() {
    oxyacc::build();
}
