//! `--drafts`, `--propose`, and the example proposer.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::thread;

use serde_json::{Value, json};

use crate::guided::meaning;
use crate::place::repository;

const BUILD: &str = "specwright build f.spec --session s.ron --oracle 'python3 f.py'";
/// Too long for the search, in a form that is both Python and a theory's.
const HARD: &str = "(x * 37 + y * y * 11) % 101 + (x * y) % 13 * 7";

fn assert_settles_on_hard(report: &Value) {
    let post = report["post"].to_string();
    assert!(report["status"] == "settled" && post.contains("% 101") && post.contains("% 13"), "{report}");
}

#[test]
fn the_right_one_of_several_drafts_is_kept_and_replays_without_them() {
    let place = meaning(HARD);
    place.write("near.spec", format!("theory f {{ in int x, y; out int r; ensures r == {HARD} + x / 50; }}"));
    place.write("reply.md", format!("Perhaps:\n```\nensures r == z;\n```\nOr:\n```\nensures r == {HARD};\n```\n"));
    let run = place.run(&format!("{BUILD} --json --drafts near.spec reply.md"));
    let report = run.ends(0, "reply.md: candidate 1 is passed over").json();
    assert_settles_on_hard(&report);
    assert!(!report["post"].to_string().contains("/ 50"), "{report}");
    place.run("rm near.spec reply.md && specwright resume s.ron --oracle true").ends(0, "settled");
}

#[test]
fn a_wrong_draft_is_not_believed() {
    let place = meaning("x + y");
    place.write("wrong.spec", "theory f { in int x, y; out int r; ensures r == max(x + y, -20); }");
    let report = place.run(&format!("{BUILD} --json --drafts wrong.spec")).ends(0, "").json();
    assert_eq!(report["post"], "r == x + y");
}

#[test]
fn drafts_of_which_none_reads_are_refused_before_any_question() {
    let place = meaning("x + y");
    place.write("other.spec", "theory f { in int x; out int r; ensures r == x; }");
    place.run(&format!("{BUILD} --drafts other.spec")).ends(2, "lacks `int y`");
    place.run(&format!("{BUILD} --drafts missing.spec")).ends(2, "missing.spec");
}

#[test]
fn the_proposer_runs_again_with_the_answers_that_refuted_it() {
    let place = meaning(HARD);
    let script = format!(
        "cat >>requests\nif [ $(wc -l <requests) = 1 ]; then echo 'ensures r == x;'; else echo 'ensures r == {HARD};'; fi"
    );
    place.write("propose.sh", script);
    assert_settles_on_hard(&place.run(&format!("{BUILD} --json --propose 'sh propose.sh'")).ends(0, "").json());
    let requests: Vec<Value> = place.read("requests").lines().flat_map(serde_json::from_str).collect();
    assert_eq!(requests[0]["examples"], json!([]));
    assert!(requests[0]["theory"].to_string().contains("out int r"));
    assert!(requests[1]["examples"][0]["in"]["x"].is_number(), "{requests:?}");
}

#[test]
fn a_failing_proposer_leaves_the_search_to_go_on() {
    let place = meaning("x + y");
    let run = place.run(&format!("{BUILD} --propose 'echo out of credit >&2; exit 4'"));
    run.ends(0, "out of credit").ends(0, "r == x + y");
    place.run(&format!("{BUILD} --force --propose ./no-such-program")).ends(2, "cannot find or run");
}

/// Answers one request with `content`. The thread gives the request's head and body.
fn stand_in_model(content: String) -> (String, thread::JoinHandle<(String, Value)>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/v1/chat/completions", listener.local_addr().unwrap());
    let server = thread::spawn(move || {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        let head: Vec<String> =
            stream.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok()).unwrap();
        let body = serde_json::from_reader(stream.by_ref().take(length)).unwrap();
        let reply = json!({"choices": [{"message": {"content": content}}]}).to_string();
        write!(stream.get_mut(), "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{reply}", reply.len()).unwrap();
        (head.join("\n"), body)
    });
    (url, server)
}

#[test]
fn the_example_proposer_brings_a_models_reply() {
    let place = meaning(HARD);
    place.write("f.spec", format!("// A checksum of two numbers.\n{}", place.read("f.spec")));
    std::fs::copy(repository().join("examples/proposers/chat.py"), place.path("chat.py")).unwrap();
    let (url, server) = stand_in_model(format!("Here you are.\n```spec\nensures r == {HARD};\n```"));
    let propose = format!("--propose 'no_proxy=127.0.0.1 PROPOSER_API_KEY=secret python3 chat.py {url} small'");
    assert_settles_on_hard(&place.run(&format!("{BUILD} --json {propose}")).ends(0, "").json());

    let (head, body) = server.join().unwrap();
    assert!(head.contains("Authorization: Bearer secret") && body["model"] == "small", "{head}\n{body}");
    let prompt = body["messages"][0]["content"].as_str().unwrap();
    assert!(prompt.contains("A checksum of two numbers.") && prompt.contains("out int r"), "{prompt}");
    // The model imitates the sample in the prompt, so that must read.
    place.write("sample.md", prompt);
    place.write("g.spec", "theory g { in int[] a; out int r; out int[] b; }");
    let run = place.run("specwright build g.spec --drafts sample.md --oracle true").ends(1, "stopped");
    assert!(!run.stderr.contains("passed over"), "{run:#?}");
}
