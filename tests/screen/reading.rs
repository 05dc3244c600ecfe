//! Reading a behavior off the screen, as a user does, so that answers do not depend on which questions come.

use super::pty::Pty;

impl Pty {
    /// The lines of the pane that has the keys.
    pub fn focused(&self) -> Vec<String> {
        self.text().lines().filter_map(|line| Some(format!(" {}", line.split('┃').nth(1)?))).collect()
    }

    #[track_caller]
    pub fn number(&self, name: &str) -> i64 {
        let value = |line: &String| line.split_once(&format!(" {name} = "))?.1.split(' ').next()?.parse().ok();
        self.focused().iter().find_map(value).unwrap_or_else(|| panic!("no `{name}` in\n{}", self.text()))
    }

    /// The cells of the only array.
    #[track_caller]
    pub fn cells_of_array(&self) -> Vec<i64> {
        let row = self.focused().into_iter().find(|line| line.contains(" size ") && !line.contains('…'));
        let row = row.unwrap_or_else(|| panic!("no whole array in\n{}", self.text()));
        row.split('│').filter_map(|cell| cell.trim().parse().ok()).collect()
    }
}
