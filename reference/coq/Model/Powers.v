(** Both theories of powers. A value is a base that is no power, with an integer for each factor. *)

From Xorunify Require Export Products.
Local Open Scope Z_scope.

Definition base (v : value) : value := match v with Power b _ => b | _ => v end.
Definition factors (v : value) := match v with Power _ l => l | _ => [] end.
Definition exponent (v k : value) : Z := coefficient (factors v) k.
Definition of_factors (b : value) (l : list (value * Z)) := if l then b else Power b l.

Lemma factor_smaller v k : exponent v k <> 0 -> k ≺ v.
Proof. intros I%coefficient_present. apply part_smaller. destruct v; simpl in *; easy || auto. Qed.

Lemma base_smaller v : is_power v = true -> base v ≺ v.
Proof. destruct v; try easy. intros _. apply part_smaller. now left. Qed.

Lemma own_base v : is_power v = false -> base v = v.
Proof. now destruct v. Qed.

Lemma base_at_most v : base v ≼ v.
Proof. destruct (is_power v) eqn:P; [left; now apply base_smaller | right; now apply own_base]. Qed.

Section Powers.
  Context {T : theory}.

  (** The factors that a value brings to an exponent. Under exponentiation, that is itself. *)
  Definition spread (k : value) := if diffie_hellman T then members None k else [(k, 1)].
  Definition is_fixed (b : value) : bool := diffie_hellman T && eqb b neutral_value.
  Definition movable (b : value) : Z := if is_fixed b then 0 else 1.

  (** v raised n times to k. *)
  Definition raise (v k : value) (n : Z) : value :=
    of_factors (base v) (add 0 (scaled (movable (base v) * n) (spread k)) (factors v)).

  Context `{irreducibility}.

  Definition proper_factors (l : list (value * Z)) : Prop :=
    canonical 0 l /\ Forall normal (keys l) /\
    Forall (fun k => diffie_hellman T && is_product k = false) (keys l).

  Lemma taken_apart v :
    normal v ->
    normal (base v) /\ is_power (base v) = false /\ proper_factors (factors v) /\
    (is_fixed (base v) = true -> factors v = []) /\ of_factors (base v) (factors v) = v.
  Proof.
    intros N. destruct v as [| | | | |b l|]; try (split; [easy|]; repeat constructor).
    destruct N as [(? & ? & ? & Moves & ?) [? ?]%Forall_cons_iff]. unfold is_fixed. simpl.
    rewrite Moves. split; [easy|]. now destruct l.
  Qed.

  Lemma put_together b l :
    is_power b = false -> base (of_factors b l) = b /\ factors (of_factors b l) = l.
  Proof. now destruct l, b. Qed.

  Lemma base_raise v k n : normal v -> base (raise v k n) = base v.
  Proof. intros N. now apply put_together, taken_apart. Qed.

  Lemma exponent_raise v k n j :
    normal v ->
    exponent (raise v k n) j = exponent v j + movable (base v) * (n * coefficient (spread k) j).
  Proof.
    intros (_ & Plain & _)%taken_apart. unfold exponent, coefficient, raise.
    rewrite (proj2 (put_together _ _ Plain)), total_add_exactly, total_scaled. lia.
  Qed.

  Lemma spread_proper k : normal k -> proper_factors (spread k).
  Proof.
    intros K. unfold spread, proper_factors. destruct (diffie_hellman T).
    - now apply members_proper.
    - split; [|split]; constructor; easy || constructor.
  Qed.

  Lemma raise_fixed v k n : normal v -> is_fixed (base v) = true -> raise v k n = v.
  Proof.
    intros (_ & _ & _ & Bare & V)%taken_apart Fixed. unfold raise, movable.
    rewrite Fixed. now rewrite Bare in * by easy.
  Qed.

  Lemma normal_raise v k n : normal v -> normal k -> normal (raise v k n).
  Proof.
    intros V (? & ? & ?)%spread_proper.
    destruct (is_fixed (base v)) eqn:Fixed; [now rewrite raise_fixed|].
    apply taken_apart in V as (B & Plain & (? & ? & ?) & _). unfold raise. set (l := add _ _ _).
    assert (proper_factors l) as (? & ? & ?).
    { repeat split; unfold l; auto using canonical_add, canonical_scaled, keys_add, keys_scaled. }
    destruct l; [easy|]. split; [easy | now constructor].
  Qed.

  Lemma same_exponents u v :
    normal u -> normal v -> base u = base v -> (forall k, exponent u k = exponent v k) -> u = v.
  Proof.
    intros (_ & _ & [Cu _] & _ & U)%taken_apart (_ & _ & [Cv _] & _ & V)%taken_apart B E.
    rewrite <- U, <- V, B. f_equal. apply (canonical_unique 0); auto. intros k. f_equal. apply E.
  Qed.

  Lemma fixed_neutral v : normal v -> is_fixed (base v) = true -> v = neutral_value.
  Proof.
    intros (_ & _ & _ & Bare & V)%taken_apart Fixed. rewrite <- V, Bare by easy.
    now apply andb_true_iff in Fixed as [_ Fixed%eqb_true].
  Qed.

  Lemma spread_count k j : diffie_hellman T = true -> coefficient (spread k) j = occurrences k j.
  Proof. unfold spread. now intros ->. Qed.
End Powers.

#[export] Hint Resolve normal_raise : normal.

(** Proves an equation between powers of one normal value. *)
Ltac by_exponents :=
  apply same_exponents; [auto with normal.. | | intro];
  repeat (rewrite base_raise by auto with normal) || (rewrite exponent_raise by auto with normal);
  reflexivity || lia.
