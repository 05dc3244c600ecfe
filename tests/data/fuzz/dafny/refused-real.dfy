method Half(x: real) returns (r: real) ensures r + r == x
