(* The check that a written schedule has convex weights on its group, and the proof that it is sound. *)
From Exactsym Require Export Computing Gossip.

Section Valid.
Variables (R : archiFieldType) (n : nat).
Notation value := (@value R).
Notation node := (@node n).
Notation element := (@element n).
Notation weights_of := (@weights_of R n).
Notation group_from := (@group_from n).
Notation name := (@name n).
Notation move := (move n).
Notation clamp := (clamp n).
Notation all_nodes := (all_nodes n).

(* The members of a small group, by closing e under its generators. *)
Definition generators spec :=
  if spec is Generated gens then gens else [seq [:: [:: 0%num; i]] | i <- all_nodes].
Definition next_to gens (ts : seq (seq N)) := [seq map m t | m <- map move gens, t <- ts].
Fixpoint close gens fuel seen fresh :=
  if (fuel, fresh) is (k.+1, _ :: _) then
    let more := undup [seq t <- next_to gens fresh | ~~ among t seen] in close gens k (more ++ seen) more
  else seen.
Definition members spec := close (generators spec) 1000 [:: all_nodes] [:: all_nodes].
Definition complete spec ts := (all_nodes \in ts) && all (among^~ ts) (next_to (generators spec) ts).

Lemma generatorsE spec : group_from spec = <<[set g in map element (generators spec)]>>%g :> {set _}.
Proof.
case: spec => [|//]; set K := <<_>>%g; apply/eqP;
  rewrite eqEsubset subsetT andbT [gval _]/= -(@swaps_sort _ K) ?group1 //.
  by elim: 'C(_, _) => [|k IH]; rewrite ?sub1G // expgS mul_subG.
have star i : tperm (node 0%num) i \in K.
  apply/mem_gen; rewrite inE /generators all_nodesE -!map_comp; apply/mapP; exists i;
    first by rewrite -enumT mem_enum.
  by rewrite /= /element big_seq1 nameK.
by move=> i j; apply: (@connect_trans _ _ (node 0%num)); apply/connect1; rewrite /= ?star // tpermC.
Qed.

Lemma generator_mem spec e : e \in generators spec -> element e \in group_from spec.
Proof. by move=> mem; rewrite generatorsE mem_gen // inE map_f. Qed.

Lemma members_sound spec t : t \in members spec -> exists2 g, g \in group_from spec & t = table g.
Proof.
pose good (ts : seq (seq N)) := forall t, t \in ts -> exists2 g, g \in group_from spec & t = table g.
have start : good [:: all_nodes] by move=> u; rewrite inE => /eqP->; exists 1%g; rewrite ?group1 ?table1.
suff kept k seen fresh : good seen -> good fresh -> good (close (generators spec) k seen fresh) by
  apply: kept.
elim: k seen fresh => [|k IH] seen [|u fresh] // old new; rewrite [close _ _ _ _]/=.
set more := undup _; suff ok : good more by apply: IH => // v; rewrite mem_cat => /orP[/ok|/old].
move=> v; rewrite mem_undup mem_filter /next_to -map_comp =>
  /andP[_ /flatten_mapP[e eG /mapP[_ /new[g gG ->] ->]]].
by exists (g * element e)%g; rewrite ?tableM // groupM // generator_mem.
Qed.

Lemma complete_sound spec ts g : complete spec ts -> g \in group_from spec -> table g \in ts.
Proof.
case/andP=> one /allP stable; rewrite generatorsE => /gen_prodgP[k [c gens ->]].
elim: k c gens => [|k IH] c gens; first by rewrite big_ord0 table1.
rewrite big_ord_recr /=; have := gens ord_max; rewrite inE => /mapP[e mem ->]; rewrite -tableM.
by rewrite -amongE; apply: stable; rewrite /next_to -map_comp; apply/flatten_mapP; exists e => //;
  apply/map_f/IH.
Qed.

Definition belongs spec : pred cycles :=
  if spec is Symmetric then predT else let ts := members spec in fun e => map (move e) all_nodes \in ts.

Lemma belongs_sound spec e : belongs spec e -> element e \in group_from spec.
Proof.
case: spec => [|gens]; first by rewrite inE.
by rewrite /belongs -table1 tableM mul1g => /members_sound[g gG /table_inj->].
Qed.

(* A factor has positive weights that sum to 1, on members of the group, and names only nodes that exist. *)
Definition valid_factor (inside : pred cycles) (f : factor) :=
  all (fun w => [&& w.2.1 != 0%num, all (all (N.leb^~ (bin_of_nat n))) w.1 & inside w.1]) f &&
  equal (foldr (fun w => add w.2) (0 # 1) (levelled f)) (1 # 1).

Lemma weight_ge (f : factor) w : w \in f -> value w.2 <= weights_of f (element w.1).
Proof. by move=> mem; rewrite ffunE (big_rem w) //= eqxx ler_addl sumr_ge0 // => x _; apply: value_ge0. Qed.

Lemma supp_listed f g : g \in supp (weights_of f) -> exists2 w, w \in f & g = element w.1.
Proof.
rewrite inE ffunE => used; have /hasP[w mem /eqP<-] : has (fun w => element w.1 == g) f; last by exists w.
by apply: contraNT used => none; rewrite big_hasC.
Qed.

Lemma value_gt0 (x : fraction) : x.1 != 0%num -> 0 < value x.
Proof. by case: x => -[|p] d // _; rewrite divr_gt0 ?denominator_gt0. Qed.

Lemma listed_supp inside f w : valid_factor inside f -> w \in f -> element w.1 \in supp (weights_of f).
Proof.
case/andP=> /allP ok _ mem; have /andP[/value_gt0 pos _] := ok w mem.
by rewrite inE lt0r_neq0 // (lt_le_trans pos) ?weight_ge.
Qed.

Lemma valid_convex spec f : valid_factor (belongs spec) f -> convex (group_from spec) (weights_of f).
Proof.
case/andP=> /allP ok; rewrite (equalE R) value1 => /eqP one; split=> [g||].
- by rewrite ffunE sumr_ge0 // => w _; apply: value_ge0.
- under eq_bigr do rewrite -[weights_of _ _]mulr1.
  rewrite sum_weights_of -[RHS]one /levelled; move: (common_denominator _) => d.
  by elim: (f) => [|w ws IH]; rewrite ?big_nil ?value0 // big_cons IH /= value_add value_rescale mulr1.
- by apply/subsetP => _ /supp_listed[w /ok/and3P[_ _ /belongs_sound mem] ->].
Qed.

Variables prefix period : seq step.
Notation s := (@schedule R n prefix period).
Notation L := (size prefix).
Notation P := (size period).

Definition valid spec := (0 < P)%N && all (valid_factor (belongs spec)) (flatten (prefix ++ period)).
Definition stretch t T := flatten (map (factors_at prefix period) (iota t T)).

Lemma valid_factors spec : valid spec ->
  {in flatten (map (map weights_of) prefix ++ map (map weights_of) period), forall f,
    convex (group_from spec) f}.
Proof. by case/andP=> _ /allP ok f; rewrite -map_cat -map_flatten => /mapP[w /ok/valid_convex cv ->]. Qed.

Theorem valid_sound spec : valid spec -> forall t, convex (group_from spec) (s t).
Proof. by move/valid_factors; apply: convex_periodic. Qed.

Lemma window_stretch t T : window s t T = product (map weights_of (stretch t T)).
Proof.
rewrite window_periodic map_flatten -map_comp; congr (product (flatten _)); apply: eq_map => i /=.
have nthE (ss : seq step) j : nth [::] (map (map weights_of) ss) j = map weights_of (nth [::] ss j).
  by elim: ss j => [|x ss IH] [|j] /=.
by rewrite /factors_at !size_map !nthE; case: ifP.
Qed.
End Valid.
