(** Exponentiation. A value is a base that is no power, with an integer for each factor. *)

From Xorunify Require Export Values.
Local Open Scope Z_scope.

Definition base (v : value) : value := match v with Power b _ => b | _ => v end.
Definition factors (v : value) := match v with Power _ l => l | _ => [] end.
Definition exponent (v k : value) : Z := coefficient (factors v) k.
Definition of_factors (b : value) (l : list (value * Z)) := if l then b else Power b l.

(** v raised n times to the factor k. *)
Definition raise (v k : value) (n : Z) : value :=
  of_factors (base v) (add 0 (entry k n []) (factors v)).

Definition power_sign {T : theory} (f : string) : option Z :=
  if negb (exponentiation T) then None
  else if String.eqb f "exp" then Some 1
  else if String.eqb f "root" then Some (-1)
  else None.

(** The base, the factor and the sign, if the theory makes this application a power. *)
Definition as_power {T : theory} {A} (f : string) (arguments : list A) : option (A * A * Z) :=
  match power_sign f, arguments with Some n, [b; k] => Some (b, k, n) | _, _ => None end.

Lemma as_power_some {T : theory} {A} f (l : list A) b k n :
  as_power f l = Some (b, k, n) -> power_sign f = Some n /\ l = [b; k].
Proof.
  unfold as_power. destruct (power_sign f), l as [|? [|? [|]]]; try easy. now intros [= -> -> ->].
Qed.

Lemma as_power_map {T : theory} {A B} (g : A -> B) f l :
  as_power f l = None -> as_power f (map g l) = None.
Proof. unfold as_power. now destruct (power_sign f), l as [|? [|? [|]]]. Qed.

Lemma factor_smaller v k : exponent v k <> 0 -> k ≺ v.
Proof. intros I%coefficient_present. apply part_smaller. destruct v; simpl in *; easy || auto. Qed.

Lemma base_smaller v : is_power v = true -> base v ≺ v.
Proof. destruct v; try easy. intros _. apply part_smaller. now left. Qed.

Lemma own_base v : is_power v = false -> base v = v.
Proof. now destruct v. Qed.

Lemma base_at_most v : base v ≼ v.
Proof. destruct (is_power v) eqn:P; [left; now apply base_smaller | right; now apply own_base]. Qed.

Section Powers.
  Context `{irreducibility}.

  Lemma taken_apart v :
    normal v ->
    normal (base v) /\ is_power (base v) = false /\
    canonical 0 (factors v) /\ Forall normal (keys (factors v)) /\
    of_factors (base v) (factors v) = v.
  Proof.
    intros N. destruct v as [| | | | |b l]; try (split; [easy|]; repeat constructor).
    destruct N as [(? & ? & ?) [? ?]%Forall_cons_iff]. split; [easy|]. now destruct l.
  Qed.

  Lemma put_together b l :
    is_power b = false -> base (of_factors b l) = b /\ factors (of_factors b l) = l.
  Proof. now destruct l, b. Qed.

  Lemma base_raise v k n : normal v -> base (raise v k n) = base v.
  Proof. intros N. now apply put_together, taken_apart. Qed.

  Lemma factors_raise v k n : normal v -> factors (raise v k n) = add 0 (entry k n []) (factors v).
  Proof. intros N. now apply put_together, taken_apart. Qed.

  Lemma exponent_raise v k n j : normal v -> exponent (raise v k n) j = exponent v j + n * only j k.
  Proof.
    intros N. unfold exponent, coefficient.
    rewrite factors_raise, total_add_exactly, total_entry by easy. simpl. lia.
  Qed.

  Lemma normal_raise v k n : normal v -> normal k -> normal (raise v k n).
  Proof.
    intros (B & Plain & C & Keys & _)%taken_apart K. unfold raise.
    apply (canonical_add 0 (entry k n [])) in C;
      [| apply canonical_entry; [apply Zmod_0_r | constructor..]].
    apply (keys_add 0 _ (entry k n [])) in Keys;
      [| unfold entry; destruct (n =? 0); simpl; auto].
    destruct (add _ _ _); [easy|]. split; [easy | now constructor].
  Qed.

  Lemma same_exponents u v :
    normal u -> normal v -> base u = base v -> (forall k, exponent u k = exponent v k) -> u = v.
  Proof.
    intros (_ & _ & Cu & _ & U)%taken_apart (_ & _ & Cv & _ & V)%taken_apart B E.
    rewrite <- U, <- V, B. f_equal. apply (canonical_unique 0); auto. intros k. f_equal. apply E.
  Qed.
End Powers.

#[export] Hint Resolve normal_raise : normal.

(** Proves an equation between powers of one normal value. *)
Ltac by_exponents :=
  apply same_exponents; [auto with normal.. | | intro];
  rewrite ?base_raise, ?exponent_raise by auto with normal; reflexivity || lia.
