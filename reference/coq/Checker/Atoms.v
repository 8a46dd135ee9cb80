(** The rules for XOR, inverses and free symbols. *)

From Xorunify Require Export Sorts.

Definition case := (pair * N)%type.

Inductive on_atoms :=
| Merge (p : pair) (next : N)
| Flip (atom : column) (next : N)
| Orient (atom : column) (kept flipped : N)
| Parity (combination : vector) (atom : column)
| Cancel (combination : vector) (atom : column) (cases : list case)
| Cycle (witnesses : list (column * vector)) (cases : list case)
| Clash (p : pair).

(** u = inv(t) iff t = inv(u). The column u becomes a variable, and inv(u) a new atom, its twin. *)
Definition flip (st : state) (c : column) (rigid : bool) (next : N) : result (vector * branch) :=
  do (a, _) <- atom_at st c;
  match a with
  | Inverted key =>
      require within (columns st) [[c]; key] else "a column has no value yet";
      let twin := (c + old (columns st))%N in
      let facts := [Released c; Row (key ⊕ [twin]); Atom twin (Inverted [c]) rigid] in
      Ok (key, Build_branch [twin] facts next)
  | _ => Fail "the atom is not an inverse"
  end.

(** The other members with the atom's head, in a combination of rigid atoms. *)
Definition alike (st : state) (s : span) (c : column) (combination : vector)
    : result (list column) :=
  require spans s combination else "the combination does not follow";
  require member c combination else "the combination does not contain the atom";
  let others := [c] ⊕ combination in
  require forallb (is_rigid st) (c :: others) else "an atom is not known to be rigid";
  do (a, _) <- atom_at st c;
  Ok (filter (has_head st (head_of a)) others).

Definition partners (st : state) (s : span) (witness : column * vector) : result (list pair) :=
  do others <- alike st s (fst witness) (snd witness);
  Ok (map (fun d => (fst witness, d)) others).

Definition arguments_at (st : state) (c : column) : list vector :=
  match get c (atoms st) with Some (a, _) => arguments_of a | None => [] end.

Definition pairs_of_cycle (st : state) (witnesses : list (column * vector)) (lower : list vector) :=
  require negb (is_empty witnesses && is_empty lower) else "the cycle is empty";
  let below := lower ++ flat_map (fun w => arguments_at st (fst w)) witnesses in
  do pairs <- traverse (partners st (fold_left extend below (rows st))) witnesses;
  Ok (concat pairs).

(** A case has the solutions in which its pair is the first that is equal. *)
Fixpoint in_turn (st : state) (earlier : list fact) (cases : list case) : result (list branch) :=
  match cases with
  | [] => Ok []
  | (p, next) :: rest =>
      do merging <- merged st p;
      do later <- in_turn st (Nonzero (pair_sum p) :: earlier) rest;
      Ok (knowing (merging ++ earlier) next :: later)
  end.

Definition one_is_equal (st : state) (pairs : list pair) (cases : list case)
    : result (list branch) :=
  let covered := map (fun c => pair_sum (fst c)) cases in
  require forallb (fun p => never_equal st p || member (pair_sum p) covered) pairs
  else "there is no case for two of the atoms";
  in_turn st [] cases.

Definition atom_rule (st : state) (node : on_atoms) : result (list branch) :=
  match node with
  | Merge p next =>
      do _ <- atoms_equal st p;
      do merging <- merged st p;
      Ok [knowing merging next]
  | Flip c next =>
      do (_, b) <- flip st c false next;
      Ok [b]
  | Orient c kept flipped =>
      do (key, b) <- flip st c true flipped;
      Ok [knowing [Atom c (Inverted key) true] kept; b]
  | Parity combination c =>
      do others <- alike st (rows st) c combination;
      require Nat.odd (length (c :: others)) || mostly_constants st (c :: others)
      else "the atoms might pair off";
      Ok []
  | Cancel combination c cases =>
      do pairs <- partners st (rows st) (c, combination);
      one_is_equal st pairs cases
  | Cycle witnesses cases =>
      do pairs <- pairs_of_cycle st witnesses [];
      one_is_equal st pairs cases
  | Clash p =>
      require member (pair_sum p) (nonzero st) else "the atoms are not known to differ";
      do _ <- atoms_equal st p;
      Ok []
  end.

Section Atoms.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma flip_sound c rigid next key b :
    flip st c rigid next = Ok (key, b) ->
    ν c = inverse (sum ν key) /\ ((rigid = true -> sum ν key = Inverse (ν c)) -> takes ρ ν st b).
  Proof.
    unfold flip. intros H. step H as [a r] A. destruct a as [| |k| | |]; try easy.
    given H as W. injection H as -> <-.
    apply (atom_holds S) in A as [A _]. split; auto. intros Rigid.
    exists [sum ν key]. split; [easy|]. split; [auto with normal|].
    intros ν' N' Agree [= Twin] _. injection (sums_agree _ _ _ _ Agree W) as C K.
    rewrite (sum_single ν) in C by easy. repeat constructor; simpl.
    - apply difference_zero; auto. now rewrite sum_single, K.
    - rewrite Twin, C, A, inverse_inverse; auto with normal.
    - now rewrite Twin, C.
  Qed.

  (** Among the members with one head, summands vanish in equal twos. *)
  Lemma alike_sound s c combination others :
    alike st s c combination = Ok others ->
    is_rigid st c = true /\
    (forall d, In d (c :: others) -> on_top (ν d) = on_top (ν c)) /\
    forall p, (forall v, p v = true -> on_top v = on_top (ν c)) ->
              vanishes (fun d => parity p (ν d)) s -> odd (fun d => p (ν d)) (c :: others) = false.
  Proof.
    unfold alike. intros H. given H as Follows. given H as Member. given H as Rigid.
    step H as [a r] A. injection H as <-.
    set (rest := [c] ⊕ combination) in *. rewrite forallb_forall in Rigid.
    assert (Head : forall d, In d rest ->
                             has_head st (head_of a) d = true <-> on_top (ν d) = on_top (ν c)).
    { intros d I. destruct (rigid_value S c) as (a' & A' & -> & _); [apply Rigid; now left|].
      destruct (rigid_value S d) as (b & B & -> & _); [apply Rigid; now right|].
      unfold has_head. rewrite B. destruct (same_head _ _); split; congruence. }
    split; [apply Rigid; now left|]. split.
    { intros d [<-|[I Has]%filter_In]; auto. now apply Head. }
    intros p Top V. apply (spans_even _ _ _ V) in Follows.
    assert (All : odd (fun d => p (ν d)) (c :: rest) = false).
    { rewrite (odd_ext _ (fun d => parity p (ν d)))
        by (intros; symmetry; auto using parity_single, (rigid_single S)).
      unfold rest. simpl. rewrite odd_xor, Follows. simpl. now destruct (parity p (ν c)). }
    simpl in *. rewrite (odd_filter _ (has_head st (head_of a))) in All.
    destruct (odd _ (filter (fun d => negb _) _)) eqn:Unlike; [|now rewrite xorb_false_r in All].
    apply odd_some in Unlike as (d & [I Other]%filter_In & Has%Top%Head); auto.
    now rewrite Has in Other.
  Qed.

  Lemma parity_sound c combination others :
    alike st (rows st) c combination = Ok others ->
    Nat.odd (length (c :: others)) || mostly_constants st (c :: others) = false.
  Proof.
    intros (Rigid & Top & Even)%alike_sound. apply orb_false_intro.
    - destruct (rigid_value S c Rigid) as (a & _ & A & _).
      set (p v := match on_top v with
                  | Some h => if same_head h (head_of a) then true else false
                  | None => false
                  end).
      rewrite <- odd_length, <- (Even p); [apply odd_ext | | apply S]; unfold p.
      + intros d ->%Top. rewrite A. now destruct (same_head _ _).
      + intros v. destruct (on_top v); [destruct (same_head _ _)|]; congruence.
    - apply not_true_is_false. intros []%(mostly_constants_sound S). intros d D%Top.
      apply Even; [|apply S]. now intros v <-%eqb_true.
  Qed.

  Definition some_equal (pairs : list pair) := exists a b, In (a, b) pairs /\ ν a = ν b.

  Lemma partners_sound s c combination pairs :
    partners st s (c, combination) = Ok pairs ->
    vanishes (fun d => parity (eqb (ν c)) (ν d)) s -> some_equal pairs.
  Proof.
    unfold partners; simpl. intros H V. step H as others A. injection H as <-.
    apply alike_sound in A as (_ & _ & Even). apply Even in V; [|now intros v <-%eqb_true].
    simpl in V. rewrite eqb_same, xorb_true_l, negb_false_iff in V.
    apply odd_some in V as (d & I & E%eqb_true). exists c, d. auto using in_map.
  Qed.

  (** The largest of the atoms is in none of their arguments, and in nothing lower. So it cancels
      within its witness. *)
  Lemma largest_cancels witnesses lower pairs c combination :
    pairs_of_cycle st witnesses lower = Ok pairs -> In (c, combination) witnesses ->
    (forall w, In w witnesses -> ν (fst w) ≼ ν c) -> (forall v, In v lower -> sum ν v ≺ ν c) ->
    some_equal pairs.
  Proof.
    unfold pairs_of_cycle. set (below := lower ++ _). intros H I Largest Lower.
    given H as Some. step H as each Each. injection H as <-.
    destruct (traverse_forward _ _ _ _ Each I) as (own & (a & b & J & E)%partners_sound & Own).
    { exists a, b. split; auto. apply in_concat. eauto. }
    assert (Absent : forall v, In v below -> odd (fun d => parity (eqb (ν c)) (ν d)) v = false).
    { intros v V. rewrite <- parity_sum by easy. apply not_true_is_false.
      intros Inside%summand_at_most. apply (smaller_irreflexive (sum ν v)).
      apply in_app_iff in V as [V|(w & W & V)%in_flat_map]; [eauto using smaller_at_most|].
      destruct (traverse_forward _ _ _ _ Each W) as (? & Its & _).
      unfold partners in Its. step Its as others A.
      apply alike_sound in A as [(a & G & _ & Larger)%(rigid_value S) _].
      unfold arguments_at in V. rewrite G in V. eauto using smaller_at_most. }
    generalize (rows st) (proj1 (proj2 S) (eqb (ν c))). clearbody below. clear -Absent.
    induction below; simpl in *; auto using vanishes_extend.
  Qed.

  (** Each lower vector is known not to be the largest of them and the atoms together. *)
  Lemma cycle_sound witnesses lower pairs :
    pairs_of_cycle st witnesses lower = Ok pairs ->
    (forall v, In v lower -> ~ forall w, In w witnesses -> ν (fst w) ≼ sum ν v) ->
    some_equal pairs.
  Proof.
    intros H Lower. destruct (is_empty witnesses) eqn:Some.
    { destruct witnesses, lower as [|v ?]; try easy. destruct (Lower v); simpl; tauto. }
    destruct (extreme (fun w w' : column * vector => ν (fst w') ≼ ν (fst w)) witnesses)
      as ([c combination] & I & Largest); eauto using at_most_total, at_most_transitive.
    apply (largest_cancels _ _ _ _ _ H I Largest). intros v V%Lower.
    destruct (at_most_total (sum ν v) (ν c)) as [[|E]|]; auto; destruct V;
      rewrite ?E; eauto using at_most_transitive.
  Qed.

  Lemma in_turn_sound cases : forall earlier bs,
    in_turn st earlier cases = Ok bs -> Forall (holds ρ ν) earlier ->
    Exists (fun c : case => sum ν (pair_sum (fst c)) = zero) cases -> takes_one ρ ν st bs.
  Proof.
    induction cases as [|[p next] cases IH]; simpl; intros earlier bs H Earlier Some; [easy|].
    step H as merging M. step H as later L. injection H as <-.
    destruct (eqb_spec (sum ν (pair_sum p)) zero).
    - left. apply takes_knowing, Forall_app. eauto using (merged_sound S).
    - right. apply (IH _ _ L); auto. now apply Exists_cons in Some as [|].
  Qed.

  Lemma one_is_equal_sound pairs cases bs :
    one_is_equal st pairs cases = Ok bs -> some_equal pairs -> takes_one ρ ν st bs.
  Proof.
    unfold one_is_equal. intros H (a & b & I & E). given H as Covered.
    apply (in_turn_sound _ _ _ H); auto.
    apply (forallb_in _ _ _ Covered), orb_true_iff in I as [[]%(never_equal_sound S)|I]; auto.
    apply member_in, in_map_iff in I as (c & Same & I). apply Exists_exists. exists c.
    split; auto. rewrite Same. now apply pair_zero.
  Qed.

  Theorem atom_rule_sound node bs : atom_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [p ?|c ?|c ? ?|? c|? c ?|witnesses ?|p]; unfold atom_rule; intros H.
    - step H as u E. step H as merging M. injection H as <-.
      left. eauto using takes_knowing, (merged_sound S), (atoms_equal_sound S).
    - step H as [key b] F. injection H as <-. left. now apply (flip_sound _ _ _ _ _ F).
    - step H as [key b] F. injection H as <-. apply flip_sound in F as [E Flipped].
      destruct (one_orientation (sum ν key)); [left | right; left; apply Flipped; congruence].
      apply takes_knowing. repeat constructor; congruence.
    - step H as others A. now rewrite (parity_sound _ _ _ A) in H.
    - step H as pairs P. eapply one_is_equal_sound, partners_sound, S; eauto.
    - step H as pairs P. now apply (one_is_equal_sound _ _ _ H), (cycle_sound _ _ _ P).
    - given H as Differ. step H as u E. apply member_in in Differ.
      destruct (known S (Nonzero _) Differ). apply (atoms_equal_sound S _ _ E).
  Qed.
End Atoms.
