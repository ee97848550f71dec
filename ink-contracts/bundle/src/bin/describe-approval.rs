use approval as _;

fn main() -> bundle::Result {
    bundle::describe("approval")
}
