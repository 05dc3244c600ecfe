//! The first release's side of the comparison. It is built as an example of that release, and is no module here.

mod workload;

use specwright::internals::language::{Behavior, Sources, Value};

fn main() {
    let case = std::env::args().nth(1).unwrap().parse().unwrap();
    let formula = Sources::from_text("t.spec", &workload::theory(case)).load().unwrap().specification.post();
    let behavior = |(arrays, numbers): workload::Values| {
        Behavior(arrays.map(Value::array).into_iter().chain(numbers.map(Value::int)).collect())
    };
    let (time, verdicts) = workload::measure(behavior, |behavior| formula.holds(behavior));
    println!("{} {verdicts}", time.as_nanos());
}
