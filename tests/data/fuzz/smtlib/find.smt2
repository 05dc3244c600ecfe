(declare-const a (Array Int Int))
(declare-const a.size Int)
(declare-const key Int)
(declare-const r Int)
(set-info :outputs (r))

(assert (= r (- 1)))
(assert (= (select a r) key))
(assert (exists ((i Int)) (and (<= 0 i) (< i a.size) (= (select a i) key))))
