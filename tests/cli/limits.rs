//! Input far past each limit is refused by name, in 1 GB of memory. The benchmark has the times.

use crate::past_limits;
use crate::place::Place;

#[test]
fn input_past_a_limit_is_refused() {
    for case in past_limits::cases() {
        let place = Place::new();
        case.files.iter().for_each(|(name, text)| place.write(name, text));
        let run = place.run(&case.command("specwright")).ends(2, case.refusal);
        assert!(run.stderr.len() < 1000, "{}: the message is too long to read", case.limit);
    }
}
