(* The definitions. Numbers are those of Mazzarella, Ticozzi and Sarlette, "Extending robustness &
   randomization from Consensus to Symmetrization Algorithms". *)
#[export] Set Warnings "-notation-overridden,-ambiguous-paths".
From Coq Require Export BinPos BinNat.
From mathcomp Require Export all_ssreflect fingroup perm ssralg ssrnum zmodp matrix.
Export Order.TTheory GRing.Theory Num.Theory.
#[export] Set Implicit Arguments.
#[export] Unset Strict Implicit.
Open Scope ring_scope.

Section Definitions.
(* R is any ordered field. G, below, is any finite group: a subgroup of gT. *)
Context {R : realFieldType} {gT : finGroupType}.
Notation weights := {ffun gT -> R}.
Implicit Types (G : {set gT}) (p : weights) (s : nat -> weights).

Definition supp p := [set g | p g != 0].
Definition convex G p := [/\ forall g, 0 <= p g, \sum_g p g = 1 & supp p \subset G].
Definition dirac h : weights := [ffun g => (g == h)%:R].

(* Section 4: first p, then q. *)
Definition conv (q p : weights) : weights := [ffun g => \sum_h q h * p (h^-1 * g)%g].
(* A list in time order, so that its last member ends up on the left. *)
Definition product (ps : seq weights) := foldr (fun p q => conv q p) (dirac 1%g) ps.
(* The paper's q(t,T), for the sequence of weights s. Its p(t) is window s 0 t. *)
Definition window s t T := product [seq s i | i <- iota t T].

(* Assumption 5.1. *)
Definition assumption G s :=
  exists T delta, [/\ (0 < T)%N, 0 < delta & forall t g, g \in G -> delta < window s t T g].

(* A certificate's figures. *)
Definition window_bound G s T delta := forall t g, g \in G -> delta <= window s t T g.
Definition least_weight G s T delta :=
  window_bound G s T delta /\ exists t, exists2 g, g \in G & window s t T g = delta.
Definition no_shorter_window G s T :=
  forall T', (0 < T' < T)%N -> exists t, exists2 g, g \in G & window s t T' g = 0.

(* The prefix once, then the period for ever. Each step is a list of factors. *)
Definition factors_at A (prefix period : seq (seq A)) t :=
  if (t < size prefix)%N then nth [::] prefix t
  else nth [::] period ((t - size prefix) %% size period).
Definition periodic prefix period t := product (factors_at prefix period t).

(* The mixing subgroup of a period with factors fs, where r j is any element that factor j uses. *)
Fixpoint frame (r : nat -> gT) j := if j is i.+1 then (r i * frame r i)%g else 1%g.
Definition seeds (fs : seq weights) r :=
  \bigcup_(j < size fs) [set (frame r j.+1)^-1 * g * frame r j | g in supp (nth 0 fs j)]%g.
Definition mixing_subgroup fs r :=
  \bigcap_(K : {group gT} | (seeds fs r \subset K) && (frame r (size fs) \in 'N(K)%g)) K.

Definition vanishes (u : nat -> R) :=
  forall eps, 0 < eps -> exists t0, forall t, (t0 <= t)%N -> `|u t| < eps.

(* Section 3. V is any vector space over R; a complex space is a real one too. *)
Context {V : lmodType R}.
Implicit Types (a : gT -> V -> V) (x : V).

Definition linear_action G a :=
  [/\ {in G, forall g, linear (a g)}, forall x, a 1%g x = x
    & {in G &, forall h g x, a (h * g)%g x = a h (a g x)}].
Definition fixed G a x := {in G, forall g, a g x = x}.
Definition mix a p x := \sum_g p g *: a g x.
Fixpoint state a s x t := if t is i.+1 then mix a (s i) (state a s x i) else x.
Definition average G a x := #|G|%:R^-1 *: \sum_(g in G) a g x.

(* Every norm is a seminorm, and so is the size of one coordinate. *)
Definition seminorm (N : V -> R) :=
  (forall x y, N (x + y) <= N x + N y) /\ (forall c x, N (c *: x) = `|c| * N x).
Definition symmetrizes G a s :=
  forall N x, seminorm N -> vanishes (fun t => N (state a s x t - average G a x)).
End Definitions.

(* Section 2: n nodes that hold one value each. MathComp's (h * g) i is g (h i). *)
Section Consensus.
Context {R : realFieldType} {n : nat}.

Definition permute (g : 'S_n) (x : 'rV[R]_n) := \row_i x 0 (g i).
Definition consensus (G : {set 'S_n}) s :=
  forall x i, vanishes (fun t => state permute s x t 0 i - average G permute x 0 i).
(* Assumption 5.1 and all that follows from it. *)
Definition works (G : {set 'S_n}) (s : nat -> {ffun 'S_n -> R}) :=
  [/\ forall t, convex G (s t), assumption G s, consensus G s
    & forall (V : lmodType R) (a : 'S_n -> V -> V), linear_action G a -> symmetrizes G a s].
(* The swaps in A link all the nodes. *)
Definition links_all (A : {set 'S_n}) := forall i j, connect [rel u v | tperm u v \in A] i j.
(* Every permutation that p uses maps the set B of nodes to itself. *)
Definition keeps (B : {set 'I_n}) (p : {ffun 'S_n -> R}) := {in supp p, forall g : 'S_n, g @: B = B}.
End Consensus.
