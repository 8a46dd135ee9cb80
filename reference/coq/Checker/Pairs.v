(** Values that sum to zero, with an even number from each orbit whose base is a sum, are equal in
    twos. *)

From Xorunify Require Export Orbits.

Section Classes.
  Context {A : Type} `{Ordered A}.

  Fixpoint toggled (a : A) (l : list A) : list A :=
    match l with [] => [a] | b :: rest => if eqb a b then rest else b :: toggled a rest end.

  (** Those that occur an odd number of times. *)
  Definition left_over : list A -> list A := fold_right toggled [].

  Lemma odd_toggled g a l : odd g (toggled a l) = xorb (g a) (odd g l).
  Proof.
    induction l as [|b l IH]; simpl; auto.
    destruct (eqb_spec a b) as [<-|]; simpl; rewrite ?IH; now destruct (g a), (odd g l);
      try destruct (g b).
  Qed.

  Lemma odd_left_over g l : odd g (left_over l) = odd g l.
  Proof. induction l as [|a l IH]; simpl; now rewrite ?odd_toggled, ?IH. Qed.

  Lemma left_over_distinct l : NoDup (left_over l).
  Proof.
    assert (Among : forall a b m, In b (toggled a m) -> a = b \/ In b m).
    { induction m as [|c m IH]; simpl; auto. destruct (eqb a c); simpl; tauto. }
    induction l as [|a l IH]; simpl; [constructor|].
    induction IH as [|b m]; simpl; [repeat constructor; easy|].
    destruct (eqb_spec a b); auto. constructor; auto. now intros [|]%Among.
  Qed.

  Lemma in_left_over a l : In a (left_over l) <-> odd (eqb a) l = true.
  Proof.
    rewrite <- odd_left_over. split; [|now intros (b & ? & ->%eqb_true)%odd_some].
    induction (left_over_distinct l) as [|b m New _ IH]; simpl; [easy|].
    destruct (eqb_spec a b) as [->|]; [intros _ | intros [|I%IH]; [congruence | now rewrite I]].
    destruct (odd _ m) eqn:O; auto. now apply odd_some in O as (c & ? & ->%eqb_true).
  Qed.
End Classes.

Lemma odd_map {A B} g (h : A -> B) l : odd g (map h l) = odd (fun a => g (h a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma odd_app {A} (g : A -> bool) l m : odd g (l ++ m) = xorb (odd g l) (odd g m).
Proof.
  induction l as [|a l IH]; simpl; now rewrite ?IH, ?xorb_assoc, ?xorb_false_l; destruct (odd g m).
Qed.

(** Take the largest value that is left over. If it is one summand, it must be a summand of another.
    If it is a sum, it must be the base of another. Either would be larger. *)
Lemma pair_off (ms : list value) :
  (forall p, odd (parity p) ms = false) ->
  (forall b, is_sum b = true -> odd (fun v => eqb b (base v)) ms = false) ->
  forall g, odd g ms = false.
Proof.
  intros Zero Even g. rewrite <- odd_left_over.
  destruct (is_empty (left_over ms)) eqn:Empty; [now destruct (left_over ms)|].
  destruct (extreme (fun u v => v ≼ u) (left_over ms)) as (m & M & Largest);
    eauto using at_most_total, at_most_transitive.
  assert (Alone : forall h, h m = true -> (forall v, h v = true -> m ≼ v) -> odd h ms = true).
  { intros h Has Above. rewrite <- (proj1 (in_left_over _ _) M), <- odd_left_over at 1.
    rewrite <- (odd_left_over (eqb m)). apply odd_ext. intros v V%Largest.
    destruct (eqb_spec m v) as [<-|]; auto. apply not_true_is_false. intros [L|]%Above; auto.
    apply (smaller_irreflexive m), (smaller_at_most _ _ _ L V). }
  destruct (is_sum m) eqn:Kind.
  - specialize (Even m Kind). rewrite Alone in Even; [easy | |].
    + destruct m; try easy. apply eqb_same.
    + intros v ->%eqb_true. apply base_at_most.
  - specialize (Zero (eqb m)). rewrite Alone in Zero; [easy | | apply summand_at_most].
    now rewrite parity_single, eqb_same.
Qed.

(** The ends of the paths and the atoms sum to zero, but cannot be equal in twos. *)
Definition unpaired (st : state) (paths : list path) (others chosen : vector) : result unit :=
  do each <- traverse (traced st) paths;
  require lacks st OfPower others else "an atom might be a power";
  let ms := flat_map (fun '(s, t, _) => [s; t]) each ++ map (fun c => [c]) others in
  require follows st (fold_right xor [] ms) else "the sum does not follow";
  let left := left_over (map (remainder (rows st)) ms) in
  if Nat.odd (length left) then Ok tt else
  let chosen := remainder (rows st) chosen in
  require member chosen left else "the vector is not left over";
  require forallb (fun v => is_nonzero st (chosen ⊕ v)) (toggled chosen left)
  else "the vector might equal another";
  Ok tt.

Section Pairs.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Theorem unpaired_sound paths others chosen u : unpaired st paths others chosen <> Ok u.
  Proof.
    unfold unpaired. intros H. step H as each Each. given H as Plain. set (ms := _ ++ _) in H.
    given H as Zero. set (left := left_over _) in H. apply (follows_zero S) in Zero.
    assert (Even : forall g, odd (fun v => g (sum ν v)) left = false).
    { intros g. unfold left. rewrite odd_left_over, odd_map.
      rewrite (odd_ext _ (fun v => g (sum ν v))),
        <- odd_map by (intros; now rewrite (sum_remainder S)).
      apply pair_off; clear H left; intros p; rewrite odd_map.
      - rewrite <- (parity_zero p), <- Zero. clear Zero. induction ms as [|v ms IH]; auto.
        cbn [odd fold_right]. now rewrite sum_xor, parity_plus, IH by auto with normal.
      - intros Kind. unfold ms. rewrite odd_app, odd_map. clear Zero ms.
        replace (odd _ others) with false.
        + apply traverse_each in Each.
          induction Each as [|? [[s t] d] ? ? [B _]%(traced_sound S) _ IH]; auto.
          simpl. rewrite B. revert IH. now destruct (eqb p _), (odd _ (flat_map _ _)).
        + symmetry. apply not_true_is_false.
          intros (c & C%(forallb_in _ _ _ Plain) & ->%eqb_true)%odd_some.
          assert (L : lacks st OfPower [c] = true) by (simpl; now rewrite C).
          apply (lacks_sound S) in L. apply andb_true_iff in C as [C%(rigid_single S) _].
          rewrite sum_single in * by easy. now destruct (ν c). }
    rewrite <- odd_length, (Even (fun _ => true)) in H. given H as Member. given H as Apart.
    set (c := remainder _ chosen) in *.
    assert (Odd : odd (fun v => eqb (sum ν c) (sum ν v)) (toggled c left) = true)
      by now rewrite odd_toggled, Even, eqb_same.
    now apply odd_some in Odd as (v & ?%(forallb_in _ _ _ Apart)%(is_nonzero_sound S) & ?%eqb_true).
  Qed.
End Pairs.
