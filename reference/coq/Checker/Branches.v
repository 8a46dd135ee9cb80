(** A rule gives branches: each has new columns, new facts, and the node that goes on from there.
    The rule is sound if a solution of its state can take one of them. *)

From Xorunify Require Export State.

Record branch := { fresh : list column; facts : list fact; next : N }.

Definition knowing (facts : list fact) (next : N) : branch := Build_branch [] facts next.

Definition has_value (s : scope) (c : column) : bool :=
  (c <? old s)%N || negb (is_none (get c (added_columns s))).
Definition within (s : scope) (vs : list vector) : bool := forallb (forallb (has_value s)) vs.

Definition vectors_of (f : fact) : list vector :=
  match f with
  | Row v | Nonzero v | IsFactor v => [v]
  | AtMost low high => [low; high]
  | Atom c a _ => [c] :: arguments_of a
  | Released _ => []
  | Link c base factor _ => [[c]; base; factor]
  | Stands c _ => [[c]]
  | Shared s => holders s ++ map snd (filled_parts s)
  | Relates _ d => keys d
  end.

Fixpoint widened (s : scope) (new : list column) : result scope :=
  match new with
  | [] => Ok s
  | c :: rest =>
      require negb (has_value s c) else "a column is not new";
      widened {| old := old s; added_columns := set c tt (added_columns s) |} rest
  end.

Definition with_columns (s : scope) (st : state) : state :=
  Build_state s (rows st) (nonzero st) (order st) (atoms st) (links st) (unknowns st)
    (shared_out st) (relations st) (known_factors st).

(** Nothing is ever said of a column without a value. So a new column may be given any. *)
Definition child (st : state) (b : branch) : result (N * state) :=
  do s <- widened (columns st) (fresh b);
  require forallb (fun f => within s (vectors_of f)) (facts b) else "a column has no value yet";
  Ok (next b, fold_left assume (facts b) (with_columns s st)).

Section Branches.
  Context {T : theory} (ρ : valuation).

  Definition agree (s : scope) (ν ν' : column -> value) : Prop :=
    forall c, has_value s c = true -> ν' c = ν c.

  (** ν satisfies the state, whatever becomes of the columns that have no value yet. *)
  Definition solves (ν : column -> value) (st : state) : Prop :=
    all_normal ν /\ forall ν', all_normal ν' -> agree (columns st) ν ν' -> satisfies ρ ν' st.

  Lemma solves_satisfies ν st : solves ν st -> satisfies ρ ν st.
  Proof. intros [N S]. now apply S. Qed.

  Lemma sums_agree s ν ν' vs :
    agree s ν ν' -> within s vs = true -> map (sum ν') vs = map (sum ν) vs.
  Proof.
    intros A W. apply map_ext_in. intros v V%(forallb_in _ _ _ W). unfold sum.
    induction v as [|c v IH]; simpl in *; auto. apply andb_true_iff in V as [->%A ->%IH]. easy.
  Qed.

  Lemma holds_agree s ν ν' f :
    all_normal ν -> all_normal ν' -> agree s ν ν' -> within s (vectors_of f) = true ->
    holds ρ ν f -> holds ρ ν' f.
  Proof.
    intros N N' A E%(sums_agree s ν ν'); auto.
    destruct f as [| | |c [] rigid| | | |[f vs singles open filled]|c d|]; simpl in *; auto;
      try (injection E; clear E; rewrite ?sum_single by easy; repeat intros ->; now auto);
      rewrite map_ext_in_iff in E.
    - unfold valued_parts. rewrite (map_ext_in (sum ν') (sum ν)) by auto using in_or_app.
      rewrite (map_ext_in (fun p => (_, sum ν' _)) (fun p => (fst p, sum ν (snd p)))); auto.
      intros. rewrite E; auto using in_or_app, in_map.
    - intros Zero k. rewrite <- (Zero k). apply total_ext. now intros v ->%E.
  Qed.

  (** The new columns can be given values so that the facts hold. [reads] are the vectors whose
      values that choice depends on. *)
  Definition takes (ν : column -> value) (st : state) (b : branch) : Prop :=
    exists values, length values = length (fresh b) /\ Forall normal values /\
      forall ν', all_normal ν' -> agree (columns st) ν ν' -> map ν' (fresh b) = values ->
                 (fresh b = [] -> ν' = ν) -> Forall (holds ρ ν') (facts b).

  Lemma takes_knowing ν st facts next : Forall (holds ρ ν) facts -> takes ν st (knowing facts next).
  Proof. exists []. repeat split; auto. now intros ν' _ _ _ ->. Qed.

  Lemma takes_reading ν st reads new facts next values :
    within (columns st) reads = true -> length values = length new -> Forall normal values ->
    (forall ν', all_normal ν' -> (forall v, In v reads -> sum ν' v = sum ν v) ->
                map ν' new = values -> Forall (holds ρ ν') facts) ->
    takes ν st (Build_branch new facts next).
  Proof.
    intros W L V Facts. exists values. repeat split; auto. intros ν' N' A E _.
    apply Facts; auto. now apply map_ext_in_iff, (sums_agree (columns st)).
  Qed.

  Lemma widened_values new : forall s s' values ν,
    widened s new = Ok s' -> length values = length new -> Forall normal values -> all_normal ν ->
    (forall c, has_value s c = true -> has_value s' c = true) /\
    exists ν', all_normal ν' /\ agree s ν ν' /\ map ν' new = values /\ (new = [] -> ν' = ν).
  Proof.
    induction new as [|c new IH]; intros s s' [|v values] ν W; try easy; simpl in W.
    { injection W as <-. split; auto. now exists ν. }
    given W as New. intros [= L] [V Vs]%Forall_cons_iff N.
    set (wider := Build_scope _ _) in W.
    assert (Wider : forall d, has_value wider d = (d =? c)%N || has_value s d).
    { intros d. unfold has_value; simpl. rewrite get_set. now destruct (d =? c)%N, (d <? _)%N. }
    destruct (IH _ _ _ (fun d => if (d =? c)%N then v else ν d) W L Vs)
      as (More & ν' & N' & A & <- & _).
    { intros d. now destruct (d =? c)%N. }
    split; [intros d D; apply More; now rewrite Wider, D, orb_true_r|].
    exists ν'. split; [easy|]. split; [|split; [|easy]].
    - intros d D. rewrite A by now rewrite Wider, D, orb_true_r.
      destruct (N.eqb_spec d c) as [->|]; auto. now rewrite D in New.
    - simpl. rewrite A; now rewrite ?Wider, N.eqb_refl.
  Qed.

  Theorem child_solved ν st b n st' :
    solves ν st -> takes ν st b -> child st b = Ok (n, st') -> exists ν', solves ν' st'.
  Proof.
    intros [N S] (values & L & V & Facts) H. unfold child in H.
    step H as s W. given H as Scoped. injection H as _ <-.
    destruct (widened_values _ _ _ _ ν W L V N) as (More & ν' & N' & A & E & Same).
    exists ν'. split; auto. rewrite columns_all. intros ν'' N'' A'. apply satisfies_all.
    - apply (S ν'' N''). intros c K. rewrite A'; auto.
    - apply Forall_forall. intros f I. apply (holds_agree s ν'); auto.
      + apply (forallb_in _ _ _ Scoped I).
      + apply (Forall_in _ _ _ (Facts ν' N' A E Same) I).
  Qed.

  Definition takes_one (ν : column -> value) (st : state) (bs : list branch) : Prop :=
    Exists (takes ν st) bs.
End Branches.
