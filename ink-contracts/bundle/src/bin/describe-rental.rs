use rental as _;

fn main() -> bundle::Result {
    bundle::describe("rental")
}
