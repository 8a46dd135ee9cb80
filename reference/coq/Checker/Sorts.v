(** Sorted constants: no two are equal. Sorted variables need nothing more than their heads. *)

From Xorunify Require Export Heads.

Definition constant_at (st : state) (c : column) : option value :=
  match get c (atoms st) with Some (Sorted true name s, _) => Some (Named name s) | _ => None end.

Definition never_equal (st : state) (p : pair) : bool :=
  match constant_at st (fst p), constant_at st (snd p) with
  | Some u, Some v => negb (eqb u v)
  | _, _ => false
  end.

Fixpoint all_differ (st : state) (l : list column) : bool :=
  match l with
  | [] => true
  | c :: rest => forallb (fun d => never_equal st (c, d)) rest && all_differ st rest
  end.

(** More than half are constants, so there are too few others to give each a partner. *)
Definition mostly_constants (st : state) (l : list column) : bool :=
  let is_constant c := negb (is_none (constant_at st c)) in
  (length (filter (fun c => negb (is_constant c)) l) <? length (filter is_constant l))
  && all_differ st (filter is_constant l).

Section Sorts.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Lemma constant_value c v : constant_at st c = Some v -> ν c = v.
  Proof.
    unfold constant_at. destruct (get c _) as [[[[] name s| | | | |] rigid]|] eqn:G; try easy.
    intros [= <-]. apply (known S (Atom _ _ _) G).
  Qed.

  Lemma never_equal_sound a b : never_equal st (a, b) = true -> ν a <> ν b.
  Proof.
    unfold never_equal; simpl.
    destruct (constant_at st a) eqn:A, (constant_at st b) eqn:B; try easy.
    rewrite (constant_value _ _ A), (constant_value _ _ B). now destruct (eqb_spec v v0).
  Qed.

  Lemma all_differ_sound l : all_differ st l = true -> NoDup (map ν l).
  Proof.
    induction l as [|c l IH]; simpl; [constructor|]. intros [Apart Rest]%andb_true_iff.
    constructor; auto. intros (d & E & I)%in_map_iff.
    now apply (never_equal_sound c d (forallb_in _ _ _ Apart I)).
  Qed.

  Lemma occurs_once l v : NoDup (map ν l) -> In v (map ν l) -> odd (fun c => eqb v (ν c)) l = true.
  Proof.
    induction l as [|c l IH]; simpl; [easy|]. intros [New D]%NoDup_cons_iff I.
    destruct (eqb_spec v (ν c)) as [->|]; [|rewrite IH; intuition congruence].
    destruct (odd _ l) eqn:O; auto. apply odd_some in O as (d & J & E%eqb_true).
    destruct New. rewrite E. now apply in_map.
  Qed.

  Lemma mostly_constants_sound l :
    mostly_constants st l = true -> ~ forall c, In c l -> odd (fun d => eqb (ν c) (ν d)) l = false.
  Proof.
    intros [Few%Nat.ltb_lt D%all_differ_sound]%andb_true_iff Paired.
    rewrite <- !(map_length ν) in Few. apply Nat.lt_nge in Few. apply Few, NoDup_incl_length; auto.
    intros v I. pose proof (occurs_once _ v D I) as Once.
    apply in_map_iff in I as (c & <- & [I%Paired _]%filter_In).
    erewrite odd_filter, Once, xorb_true_l, negb_false_iff in I.
    apply odd_some in I as (d & I & ->%eqb_true). now apply in_map.
  Qed.
End Sorts.
