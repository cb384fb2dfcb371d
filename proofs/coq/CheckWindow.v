(* Exact T and delta, by computing every weight of every window. *)
From Exactsym Require Export CheckValid.

Section CheckWindow.
Variables (R : archiFieldType) (n : nat) (prefix period : seq step).
Notation value := (@value R).
Notation weights_of := (@weights_of R n).
Notation group_from := (@group_from n).
Notation move := (move n).
Notation all_nodes := (all_nodes n).
Notation members := (members n).
Notation complete := (complete n).
Notation valid := (valid n prefix period).
Notation stretch := (stretch prefix period).
Notation s := (@schedule R n prefix period).
Notation L := (size prefix).
Notation P := (size period).

Definition check_least ts T delta :=
  let weights := [seq lookup w t | w <- [seq run n (stretch u T) [:: all_nodes] | u <- iota 0 (L + P)],
    t <- ts] in
  all (below delta) weights && has (equal delta) weights.

Lemma least_sound spec T delta : (0 < P)%N -> complete spec (members spec) ->
  check_least (members spec) T delta -> least_weight (group_from spec) s T (value delta).
Proof.
move=> P0 full /andP[/allP low /hasP[_ /allpairsP[[_ t] [/mapP[u _ ->] /members_sound[g gG ->] ->]]]].
rewrite (equalE R) lookup_run -window_stretch => /eqP attained; split; last by exists u, g.
move=> {u g gG attained} v g /(complete_sound full) mem.
have [|u] := @window_starts _ _ (map (map weights_of) prefix) (map (map weights_of) period) v T;
  rewrite !size_map // => lt ->.
rewrite window_stretch -lookup_run -belowE; apply/low/(allpairs_f lookup) => //.
by apply: (map_f (fun u => run n (stretch u T) _)); rewrite mem_iota.
Qed.

Definition check_window spec (T : N) delta :=
  let ts := members spec in [&& valid spec, complete spec ts, delta.1 != 0%num & check_least ts T delta].

Theorem window_sound spec T delta : check_window spec T delta ->
  works (group_from spec) s /\ least_weight (group_from spec) s T (value delta).
Proof.
case/and4P=> ok full /value_gt0 pos /(least_sound (andP ok).1 full) exact; split=> //.
have cv := valid_sound R ok; apply/assumption_works/(assumptionP cv) => //.
by exists T, (value delta); case: exact.
Qed.

Definition check_shortest spec (T : N) :=
  let ts := members spec in
    [&& valid spec, complete spec ts & if (1 < T)%N then check_least ts T.-1 (0 # 1) else true].

Theorem shortest_sound spec T : check_shortest spec T -> no_shorter_window (group_from spec) s T.
Proof.
case/and3P=> ok full + U /andP[U0 lt]; rewrite (leq_ltn_trans U0 lt); have cv := valid_sound R ok.
case/(least_sound (andP ok).1 full) => _ [t [g gG zero]]; exists t.
have [/subsetP all|/subsetPn[h hG]] := boolP (group_from spec \subset supp (window s t U)); last first.
  by rewrite inE negbK => /eqP; exists h.
have : least (window s t U) <= window s t T.-1 g.
  apply: (at_least_widen cv (leqnn t) _ (fun h hG => at_least_least (all h hG))) => //.
  by rewrite leq_add2l -ltnS (ltn_predK lt).
by rewrite zero value0 leNgt (least_gt0 (convex_window _ _ cv)).
Qed.
End CheckWindow.
