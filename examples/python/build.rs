fn main() {
    oxyacc::Build::new().warnings("all,error").run();
}
