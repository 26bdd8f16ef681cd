//! What the form loads, and the pages that only show progress or take files.

fn main() {
    cardwright_app::start();
}
