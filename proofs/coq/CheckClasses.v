(* Refutation by classes of nodes that never exchange with the rest. *)
From Exactsym Require Export CheckValid.

Section CheckClasses.
Variables (R : archiFieldType) (n : nat) (prefix period : seq step).
Notation value := (@value R).
Notation node := (@node n).
Notation nodes := (@nodes n).
Notation name := (@name n).
Notation element := (@element n).
Notation weights_of := (@weights_of R n).
Notation group_from := (@group_from n).
Notation move := (move n).
Notation clamp := (clamp n).
Notation members := (members n).
Notation valid := (valid n prefix period).
Notation stretch := (stretch prefix period).
Notation s := (@schedule R n prefix period).
Notation L := (size prefix).
Notation P := (size period).

(* carry follows a set of nodes through factors whose members all take it to one set. *)
Definition image_of e B := sort N.leb (map (move e) B).
Definition carry_one (f : factor) B :=
  let C := image_of (head ([::], 1 # 1) f).1 B in
    if all (fun w => image_of w.1 B == C) f then Some C else None.
Definition carry fs B := foldr (fun f => obind (carry_one f)) (Some B) fs.
Definition distinct B := uniq B && (map clamp B == B).
Definition check_classes classes (rounds : N) :=
  [&& valid Symmetric, (0 < rounds)%N
    & all (fun B => distinct B && (carry (stretch L (rounds * P)) B == Some B)) classes].

Lemma image_ofE e B : map clamp B = B ->
  map clamp (image_of e B) = image_of e B /\ nodes (image_of e B) = element e @: nodes B.
Proof.
move=> fit; have moved : map (move e) B = [seq name (element e (node i)) | i <- B].
  by rewrite -{1}fit -map_comp; apply: eq_map => i /=; rewrite clampE moveE.
split; first by apply: map_id_in => i; rewrite mem_sort moved => /mapP[j _ ->]; rewrite clampE nameK.
apply/setP => i; rewrite inE (perm_mem (perm_map _ (permEl (perm_sort _ _)))) moved -map_comp.
apply/mapP/imsetP => [[j jB ->]|[j]]; first by exists (node j); rewrite /= ?nameK // inE map_f.
by rewrite inE => /mapP[k kB ->] ->; exists k; rewrite //= nameK.
Qed.

Lemma carry_sound fs B C :
  {in fs, forall f, convex setT (weights_of f)} -> map clamp B = B -> carry fs B = Some C ->
  map clamp C = C /\ {in supp (product (map weights_of fs)), forall g : 'S_n.+1, g @: nodes B = nodes C}.
Proof.
move=> + fit; elim: fs C => [|f fs IH] C cv /=.
  by case=> <-; split=> //; apply: keeps_dirac.
have cvs h hs := cv h (@mem_behead _ (f :: fs) h hs).
case: (carry fs B) IH => // D /(_ D cvs erefl)[fitD reach] /=; rewrite /carry_one; case: allP => // same [<-].
split=> [|g]; first exact: (image_ofE _ fitD).1.
rewrite (@supp_conv _ _ setT setT _ _ _ (cv f (mem_head _ _)));
  last by apply: convex_product => _ /mapP[h /cvs ? ->].
case/mulsgP=> h _ /reach hB /supp_listed[w /same/eqP<- ->] ->.
by rewrite (eq_imset _ (permM h _)) imset_comp hB (image_ofE _ fitD).2.
Qed.

Theorem classes_sound classes rounds : check_classes classes rounds ->
  forall B k, B \in classes -> keeps (nodes B) (window s L (k * (rounds * P))).
Proof.
case/and3P=> ok _ /allP stable B k /stable/andP[/andP[_ /eqP fit] /eqP back]; have cv := valid_sound R ok.
elim: k => [|k IH]; first exact: keeps_dirac.
rewrite mulSnr windowD; apply: keeps_conv (convex_window _ _ cv) (convex_window _ _ cv) _ IH.
have := @window_shift _ _ (map (map weights_of) prefix) (map (map weights_of) period)
  (k * rounds) (rounds * P).
rewrite !size_map -mulnA => ->; rewrite window_stretch; apply: (carry_sound _ fit back).2 => f.
by case/flatten_mapP=> t _ /factors_at_mem/(allP (andP ok).2)/valid_convex.
Qed.

Definition offers spec e := if spec is Generated gens then e \in gens else true.

Lemma offers_sound spec e : offers spec e -> element e \in group_from spec.
Proof. by case: spec => [|gens]; [rewrite inE | apply: (@generator_mem n (Generated gens))]. Qed.

(* The member e of the group takes the node i out of the class B. *)
Definition check_violated spec B rounds e i :=
  [&& check_classes [:: B] rounds, offers spec e, i \in B & move e i \notin B].

Theorem violated_sound spec B rounds e i :
  check_violated spec B rounds e i -> ~ assumption (group_from spec) s.
Proof.
case/and4P=> stable /offers_sound eG iB out; have /and4P[ok r0 /andP[/andP[_ /eqP fit] _] _] := stable.
have U0 : (0 < rounds * P)%N by rewrite muln_gt0 r0 (andP ok).1.
apply: (split_violates (valid_sound R ok) U0 (fun k => classes_sound stable (k := k) (mem_head _ _)) eG).
apply: contra out => /eqP same; have : element e (node i) \in nodes B by rewrite -same imset_f // inE map_f.
have named j : j \in B -> j = name (node j) by rewrite -fit => /mapP[k _ ->]; rewrite clampE nameK.
by rewrite inE => /mapP[j jB to]; rewrite (named i iB) moveE to -named.
Qed.

(* The prefix leaves B with different shares of the values of node i and of its image under e. *)
Definition check_split spec B rounds e i :=
  let shares := run n (stretch 0 L) [seq [:: b] | b <- B] in
  [&& check_classes [:: B] rounds, offers spec e
    & ~~ equal (lookup shares [:: clamp i]) (lookup shares [:: move e (clamp i)])].

Lemma share_sound B j : valid Symmetric -> distinct B ->
  value (lookup (run n (stretch 0 L) [seq [:: b] | b <- B]) [:: name j]) =
  class_sum (nodes B) (state permute s (\row_i (i == j)%:R) L).
Proof.
move=> ok /andP[unique /eqP fit].
have named : B = map name (map node B) by rewrite -map_comp -{1}fit; apply: eq_map => i; apply: clampE.
have -> : [seq [:: b] | b <- B] = map (map name) [seq [:: b] | b <- map node B] by
  rewrite {1}named -!map_comp.
rewrite lookupE mean_run (stateD (permute_action R _) _ 0 L (valid_sound R ok)) class_sum_mix window_stretch.
apply: eq_bigr => g _; congr (_ * _); rewrite big_map big_uniq; last by move: unique;
  rewrite {1}named => /map_uniq.
by apply: eq_big => [i|i _]; rewrite ?inE //= mxE eqseq_cons andbT (can_eq (@nameK n)).
Qed.

Theorem split_sound spec B rounds e i : check_split spec B rounds e i -> ~ consensus (group_from spec) s.
Proof.
case/and3P=> stable /offers_sound eG; have /and4P[ok r0 /andP[dB _] _] := stable.
have U0 : (0 < rounds * P)%N by rewrite muln_gt0 r0 (andP ok).1.
rewrite (equalE R) clampE moveE !share_sound // => differ.
apply: (split_refutes (valid_sound R ok) U0 (fun k => classes_sound stable (k := k) (mem_head _ _)) eG
  (x := \row_j (j == element e (node i))%:R)).
by congr (class_sum _ (state _ _ _ _) != _): differ; apply/rowP => j; rewrite !mxE (inj_eq perm_inj).
Qed.
End CheckClasses.
