(** XOR. A value is the sum of its summands, and is known by the parities of sets of them. *)

From Xorunify Require Export Values.
Local Open Scope Z_scope.

Definition zero : value := Sum [].
Definition summands (v : value) := match v with Sum l => l | _ => [(v, 1)] end.
Definition of_summands (l : list (value * Z)) := match l with [(v, _)] => v | _ => Sum l end.
Definition plus (u v : value) : value := of_summands (add 2 (summands u) (summands v)).

(** Whether an odd number of the summands have the property. *)
Definition parity (p : value -> bool) (v : value) : bool :=
  Z.odd (total (fun k => Z.b2z (p k)) (summands v)).

Lemma parity_zero p : parity p zero = false.
Proof. reflexivity. Qed.

Lemma parity_single p v : is_sum v = false -> parity p v = p v.
Proof. unfold parity. destruct v; try easy; simpl; now destruct (p _). Qed.

(** A summand is at most its sum. *)
Lemma summand_at_most k v : parity (eqb k) v = true -> k ≼ v.
Proof.
  intros Odd. assert (I : In k (keys (summands v))).
  { apply coefficient_present. unfold parity, coefficient, only in *. intros E.
    now rewrite E in Odd. }
  destruct v; try (destruct I as [<-|[]]; now right). left. now apply part_smaller.
Qed.

Section Sums.
  Context {T : theory} `{irreducibility}.

  Definition proper_summands (l : list (value * Z)) : Prop :=
    canonical 2 l /\ Forall normal (keys l) /\ Forall (fun k => is_sum k = false) (keys l).

  Lemma normal_zero : normal zero.
  Proof. repeat constructor. easy. Qed.

  Lemma summands_proper v : normal v -> proper_summands (summands v).
  Proof.
    intros N. destruct v; try (split; [|split]; constructor; easy || constructor).
    destruct N as [(? & ? & ?) ?]. now split.
  Qed.

  Lemma added_proper u v :
    normal u -> normal v -> proper_summands (add 2 (summands u) (summands v)).
  Proof.
    intros (? & ? & ?)%summands_proper (? & ? & ?)%summands_proper.
    repeat split; auto using canonical_add, keys_add.
  Qed.

  Lemma summands_of_summands l : proper_summands l -> summands (of_summands l) = l.
  Proof.
    destruct l as [|[k n] [|]]; auto. intros (C & _ & Single%Forall_inv). inversion C; subst.
    assert (n = 1) as -> by (pose proof (Z.mod_pos_bound n 2); lia). now destruct k.
  Qed.

  Lemma of_summands_summands v : normal v -> of_summands (summands v) = v.
  Proof. destruct v as [| | | |[|[] [|]]| |]; auto. now intros [(_ & [] & _) _]. Qed.

  Lemma summands_plus u v :
    normal u -> normal v -> summands (plus u v) = add 2 (summands u) (summands v).
  Proof. intros. now apply summands_of_summands, added_proper. Qed.

  Lemma normal_plus u v : normal u -> normal v -> normal (plus u v).
  Proof.
    intros U V. unfold plus. destruct (added_proper u v U V) as (C & N & S).
    destruct (add _ _ _) as [|[k n] [|]]; [| exact (Forall_inv N) |]; now repeat split.
  Qed.

  Lemma parity_plus p u v :
    normal u -> normal v -> parity p (plus u v) = xorb (parity p u) (parity p v).
  Proof.
    intros U V. unfold parity. rewrite summands_plus by easy.
    destruct (total_add 2 (fun k => Z.b2z (p k)) (summands u) (summands v)) as [q ->].
    now rewrite (Z.mul_comm q), Z.odd_add_mul_2, Z.odd_add.
  Qed.

  Lemma same_parities u v : normal u -> normal v -> (forall p, parity p u = parity p v) -> u = v.
  Proof.
    intros U V Same. rewrite <- (of_summands_summands u), <- (of_summands_summands v) by easy.
    f_equal. apply (canonical_unique 2); try now apply summands_proper.
    intros k. rewrite !Zmod_odd. specialize (Same (eqb k)). unfold coefficient, only, parity in *.
    now rewrite Same.
  Qed.
End Sums.

#[export] Hint Resolve normal_zero normal_plus : normal.

(** Proves an equation between sums of normal values. *)
Ltac by_parities :=
  apply same_parities; [auto with normal..|]; intros ?p;
  rewrite ?parity_plus, ?parity_zero by auto with normal;
  repeat destruct (parity _ _); reflexivity.
