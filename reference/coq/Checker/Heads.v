(** Atoms: their heads, when two are equal, and what follows if they are. *)

From Xorunify Require Export Branches.

Inductive head :=
| OfSort (s : sort)
| OfSymbol (f : string) (arity : nat)
| OfInverse
| OfPower
| OfCollection (f : option string).

Definition head_of (a : atom) : head :=
  match a with
  | Sorted _ _ s => OfSort s
  | Applied f vs => OfSymbol f (length vs)
  | Inverted _ => OfInverse
  | Raised _ => OfPower
  | Bagged f _ => OfCollection (Some f)
  | Multiplied => OfCollection None
  end.

Definition on_top (v : value) : option head :=
  match v with
  | Unknown _ | Named _ _ => option_map OfSort (sort_of_value v)
  | Free f vs => Some (OfSymbol f (length vs))
  | Inverse _ => Some OfInverse
  | Sum _ => None
  | Power _ _ => Some OfPower
  | Collection f _ => Some (OfCollection f)
  end.

Definition same_head (g h : head) : {g = h} + {g <> h}.
Proof. repeat (apply string_dec || apply Nat.eq_dec || decide equality). Defined.

Definition atom_at (st : state) (c : column) : result (atom * bool) :=
  found (get c (atoms st)) "a column is not an atom".

Definition is_rigid (st : state) (c : column) : bool :=
  match get c (atoms st) with Some (_, rigid) => rigid | None => false end.

Definition has_head (st : state) (h : head) (c : column) : bool :=
  match get c (atoms st) with
  | Some (a, _) => if same_head (head_of a) h then true else false
  | None => false
  end.

Definition pair := (column * column)%type.
Definition pair_sum (p : pair) : vector := [fst p] ⊕ [snd p].

(** Vectors that make two atoms equal if all are zero, and whether the converse holds too. *)
Definition differences (st : state) (p : pair) : result (list vector * bool) :=
  require negb (fst p =? snd p)%N else "an atom is paired with itself";
  do (a, a_rigid) <- atom_at st (fst p);
  do (b, b_rigid) <- atom_at st (snd p);
  require same_head (head_of a) (head_of b) else "the atoms have different heads";
  Ok match a, b with
     | Applied _ us, Applied _ vs =>
         (map (fun '(u, v) => u ⊕ v) (combine us vs), a_rigid && b_rigid)
     | Inverted u, Inverted v => ([u ⊕ v], true)
     | _, _ => ([pair_sum p], true)
     end.

Definition atoms_equal (st : state) (p : pair) : result unit :=
  do (vs, _) <- differences st p;
  require forallb (follows st) vs || follows st (pair_sum p)
  else "the rows do not make the atoms equal";
  Ok tt.

Definition merged (st : state) (p : pair) : result (list fact) :=
  do (vs, injective) <- differences st p;
  Ok (map Row (pair_sum p :: if injective then vs else [])).

Section Heads.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma atom_holds c a rigid : get c (atoms st) = Some (a, rigid) -> holds ρ ν (Atom c a rigid).
  Proof. exact (known S (Atom c a rigid)). Qed.

  (** A rigid atom is one summand with its own head, and is larger than its arguments. *)
  Lemma rigid_value c :
    is_rigid st c = true ->
    exists a, get c (atoms st) = Some (a, true) /\ on_top (ν c) = Some (head_of a) /\
              forall v, In v (arguments_of a) -> sum ν v ≺ ν c.
  Proof.
    unfold is_rigid. destruct (get c _) as [[a rigid]|] eqn:G; [intros -> | easy].
    exists a. split; auto. apply (known S (Atom c a true)) in G.
    destruct a; [destruct G as [E R]..|]; simpl.
    - split; [|easy]. destruct (ν c); try easy; unfold on_top; now rewrite R.
    - rewrite R by easy. simpl. rewrite map_length. split; auto.
      intros v I. now apply part_smaller, in_map.
    - rewrite R by easy. split; auto. intros v [<-|[]]. apply part_smaller. now left.
    - split; [now destruct (ν c)|]. intros v I. now apply (Forall_in _ _ _ R), in_map.
    - destruct R as [Two ->]. rewrite <- (map_length (sum ν)) in Two.
      destruct (united_larger ac_symbol _ (normal_sums ν N _) Two) as [Bag%members_inside Larger].
      split; [now rewrite Bag | auto using in_map].
    - split; [|easy]. now rewrite (members_inside _ _ G).
  Qed.

  Lemma rigid_single c : is_rigid st c = true -> is_sum (ν c) = false.
  Proof. intros (a & _ & Top & _)%rigid_value. now destruct (ν c). Qed.

  Lemma argument_differences us : forall vs,
    length us = length vs ->
    Forall (fun v => sum ν v = zero) (map (fun '(u, v) => u ⊕ v) (combine us vs))
    <-> map (sum ν) us = map (sum ν) vs.
  Proof.
    induction us as [|u us IH]; intros [|v vs]; try easy; simpl; [now split|].
    intros [= L].
    rewrite Forall_cons_iff, difference_zero, IH by easy. intuition congruence.
  Qed.

  Lemma differences_sound p vs injective :
    differences st p = Ok (vs, injective) ->
    (Forall (fun v => sum ν v = zero) vs -> ν (fst p) = ν (snd p)) /\
    (injective = true -> ν (fst p) = ν (snd p) -> Forall (fun v => sum ν v = zero) vs).
  Proof.
    unfold differences. intros H. given H as Distinct. step H as [a ra] A. step H as [b rb] B.
    destruct (same_head _ _) as [Same|]; [|easy]. apply atom_holds in A, B.
    destruct a, b; try easy; injection H as <- <-;
      try (rewrite Forall_cons_iff; unfold pair_sum; rewrite pair_zero by easy; now intuition).
    - injection Same as <- L. rewrite argument_differences, andb_true_iff by easy.
      destruct A as [A A'], B as [B B']. split; [congruence|]. intros [Ra Rb].
      rewrite A', B'; congruence.
    - rewrite Forall_cons_iff, difference_zero by easy. destruct A as [-> _], B as [-> _].
      split; [now intros [-> _]|]. auto 6 using inverse_injective with normal.
  Qed.

  Lemma atoms_equal_sound p u : atoms_equal st p = Ok u -> sum ν (pair_sum p) = zero.
  Proof.
    unfold atoms_equal. intros H. step H as [vs injective] D. given H as F.
    apply orb_true_iff in F as [F|F]; [|now apply (follows_zero S)].
    apply pair_zero, (differences_sound _ _ _ D), Forall_forall; auto.
    intros v I. apply (follows_zero S), (forallb_in _ _ _ F I).
  Qed.

  Lemma merged_sound p fs :
    merged st p = Ok fs -> sum ν (pair_sum p) = zero -> Forall (holds ρ ν) fs.
  Proof.
    unfold merged. intros H E. step H as [vs injective] D. injection H as <-.
    constructor; auto. rewrite Forall_map. destruct injective; auto.
    apply (differences_sound _ _ _ D); auto. now apply pair_zero.
  Qed.
End Heads.
