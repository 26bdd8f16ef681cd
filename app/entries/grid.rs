//! What the grid loads.

fn main() {
    cardwright_app::start_grid();
}
