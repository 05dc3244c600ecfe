module M {
  datatype Option<T> = None | Some(value: T)
  type byte = x: int | 0 <= x < 256
  const Limit := 0x10
  function Total(s: seq<byte>): int { if |s| == 0 then 0 else s[0] + Total(s[1..]) }
  class C {
    static method Pick(s: seq<byte>, t: string, m: map<int, bool>, b: bv8) returns (r: Option<(int, char)>)
      requires b & 1 == 0 || "a\n" <= t
      ensures var n := |set x | x in s && x !in m|; n <= Limit
      ensures match r { case None => t == [] case Some(p) => p.0 == Total(s) && p.1 in t }
  }
}
