(** Values are a model of the axioms: equal terms have one value. *)

From Xorunify Require Export Confluence.

(** The rules are in their class, and confluent. The checker tests both. *)
Class Convergent {T : theory} : Prop :=
  { convergent_classified :> Classified; pairs_join : critical_pairs_join = true }.

Section Soundness.
  Context {T : theory} {C : Convergent}.

  Lemma apply_exp b k : exponentiation T = true -> apply "exp" [b; k] = raise b k 1.
  Proof. unfold apply, as_power, power_sign. now intros ->. Qed.

  Lemma apply_root b k : exponentiation T = true -> apply "root" [b; k] = raise b k (-1).
  Proof. unfold apply, as_power, power_sign. now intros ->. Qed.

  Lemma axioms_hold l r ρ : In (l, r) (axioms T) -> all_normal ρ -> eval ρ l = eval ρ r.
  Proof.
    unfold axioms. rewrite !in_app_iff. intros [I|[I|I]] N.
    - repeat destruct I as [[= <- <-]|I]; try easy; simpl; auto using inverse_inverse; by_parities.
    - destruct (exponentiation T) eqn:E; [|easy].
      repeat destruct I as [[= <- <-]|I]; try easy; simpl;
        rewrite ?apply_exp, ?apply_root by easy; by_exponents.
    - apply rules_hold; auto. apply pairs_join.
  Qed.

  Theorem equal_same_value s t ρ : s ≈ t -> all_normal ρ -> eval ρ s = eval ρ t.
  Proof.
    intros E N. induction E; simpl; rewrite ?map_app; simpl; try congruence.
    rewrite !interpret_subst. apply axioms_hold; auto. intro. now apply normal_eval.
  Qed.
End Soundness.
