(** The rules for the powers of Diffie-Hellman. Here s^D = s only if D is 1 or s is neutral. *)

From Xorunify Require Export Pairs Relations.
Local Open Scope Z_scope.

Inductive on_exponents :=
| Fixed (p : path) (atom : column) (next : N)
| Returns (p : path) (atom : column) (next at_neutral : N)
| Shorten (p : path) (c atom : column) (next : N)
| Rise (atom : column) (p : path) (d : offset) (first : vector) (chain : list (vector * vector))
       (next : N)
| Pairs (paths : list path) (others chosen : vector).

Definition lone_exponent (d : offset) : list vector :=
  match d with [(k, n)] => if n =? 0 then [] else [k] | _ => [] end.

Definition exponent_rule (st : state) (node : on_exponents) : result (list branch) :=
  match node with
  | Fixed p c next =>
      do (start, finish, _) <- traced st p;
      do (a, _) <- atom_at st c;
      require match a with Applied f [] => String.eqb f "neutral" | _ => false end
      else "the atom is not neutral";
      require provably_equal st start [c] else "the path is not known to start at neutral";
      Ok [knowing [Row (start ⊕ finish)] next]
  | Returns p c next at_neutral =>
      do (start, finish, d) <- traced st p;
      require provably_equal st start finish else "the path is not known to return";
      require within (columns st) (start :: keys d) else "a column has no value yet";
      Ok [Build_branch [c] [Relates c d] next;
          Build_branch [c] [Row (start ⊕ [c]); Atom c (Applied "neutral" []) true] at_neutral]
  | Shorten p c power next =>
      do (start, finish, d) <- traced st p;
      require within (columns st) (start :: finish :: keys d) else "a column has no value yet";
      Ok [Build_branch [c; power] [naming c d; Row (finish ⊕ [power]); Link power start [c] 1] next]
  | Rise c p d first chain next =>
      do (start, finish) <- ends st p d;
      require is_nonzero st (start ⊕ finish) else "the ends of the path might be equal";
      new_power st c start finish (lone_exponent d) first chain next
  | Pairs paths others chosen => do _ <- unpaired st paths others chosen; Ok []
  end.

Section Exponents.
  Context {T : theory} {C : Convergent} (G : diffie_hellman T = true).
  Context {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma share_counts d k : @share T ν d k = weighed ν (fun v => occurrences v k) d.
  Proof. apply total_ext. intros. now apply spread_count. Qed.

  Lemma neutral_stays s t d :
    normal s -> normal t -> @shifted T ν s t d -> is_fixed (base s) = true -> s = t.
  Proof. intros ? ? [B _] F. rewrite (fixed_neutral s), (fixed_neutral t); auto. congruence. Qed.

  (** Each factor of a lone exponent is one of the start's or of the end's, and those count
      twice. *)
  Lemma exponent_smaller s t k n :
    normal s -> normal t -> @shifted T ν s t [(k, n)] -> n <> 0 -> s ≺ t -> is_power t = true ->
    sum ν k ≺ t.
  Proof.
    intros Ns Nt Shifted Nonzero Above Power. destruct (is_fixed (base s)) eqn:F.
    { destruct (smaller_irreflexive t).
      now rewrite (neutral_stays _ _ _ Ns Nt Shifted F) in Above. }
    destruct Shifted as [B E]. unfold movable in E. rewrite F in E.
    assert (Among : (sizes (members None (sum ν k)) <= sizes (factors s ++ factors t))%nat).
    { apply sizes_monotone; [apply members_proper; auto with normal|]. intros j J. specialize (E j).
      rewrite share_counts in E. unfold weighed, count in E. cbn [total] in E.
      unfold keys. rewrite map_app. apply in_or_app.
      destruct (Z.eq_dec (exponent s j) 0); [right | left]; apply coefficient_present; auto.
      fold (exponent t j). nia. }
    assert (Own : (size (sum ν k) <= 1 + sizes (members None (sum ν k)))%nat).
    { destruct (is_product (sum ν k)) eqn:P.
      - rewrite (members_inside _ _ P) at 1. rewrite size_of_collection. lia.
      - rewrite own_member by easy. unfold sizes. simpl. lia. }
    assert (Together : sizes (factors s ++ factors t) = (sizes (factors s) + sizes (factors t))%nat)
      by (unfold sizes; now rewrite map_app, list_sum_app).
    assert (Sizes : (size s <= size t)%nat) by (destruct Above; lia).
    left. destruct t as [| | | | |b l|]; try easy. rewrite size_of_power in *.
    cbn [base factors] in *.
    assert (0 < size b)%nat by (destruct b; simpl; lia).
    enough (sizes (factors s) <= sizes l)%nat by lia.
    destruct s; try apply Nat.le_0_l. rewrite size_of_power in Sizes. simpl in *. subst. lia.
  Qed.

  Lemma returns_sound p c next at_neutral bs :
    exponent_rule st (Returns p c next at_neutral) = Ok bs -> takes_one ρ ν st bs.
  Proof.
    unfold exponent_rule. intros H. step H as [[start finish] d] Traced. given H as Same.
    given H as W.
    injection H as <-. apply (traced_sound S) in Traced as [_ E].
    rewrite <- (provably_equal_sound S _ _ Same) in E. unfold movable in E.
    destruct (is_fixed _) eqn:F; [right|]; left;
      apply (takes_reading _ _ _ _ _ _ _ [sum ν start] W); auto with normal;
        intros ν' N' Reads [= New].
    - apply fixed_neutral in F; auto with normal. constructor; [|constructor; auto].
      + apply difference_zero; auto. rewrite sum_single, Reads; auto with datatypes.
      + simpl. now rewrite New, F, (apply_irreducible _ _ neutral_irreducible).
    - constructor; auto. intros k. specialize (E k). rewrite share_counts in E.
      transitivity (weighed ν (fun v => occurrences v k) d); [|lia].
      apply total_ext. intros v V. rewrite Reads; auto with datatypes.
  Qed.

  Lemma shorten_sound p c power next bs :
    exponent_rule st (Shorten p c power next) = Ok bs -> takes_one ρ ν st bs.
  Proof.
    unfold exponent_rule. intros H. step H as [[start finish] d] Traced. given H as W.
    injection H as <-. apply (traced_sound S) in Traced as [B E]. left.
    destruct (product_of_sound N d) as [Normal Counts].
    apply (takes_reading _ _ _ _ _ _ _ [@product_of ν d; sum ν finish] W); auto with normal.
    intros ν' N' Reads [= Exponent Power]. constructor; [|constructor; [|constructor; auto]].
    - apply (naming_holds N); auto with datatypes.
    - apply difference_zero; auto. rewrite sum_single, Reads; auto with datatypes.
    - simpl. rewrite sum_single, Exponent, Power, Reads by auto with datatypes.
      apply same_exponents; auto with normal; [rewrite base_raise; auto with normal|]. intros k.
      rewrite E, exponent_raise, spread_count, Counts, share_counts by auto with normal. lia.
  Qed.

  Theorem exponent_rule_sound node bs : exponent_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [p c next| | |c p d first chain next|];
      [| apply returns_sound | apply shorten_sound | |]; unfold exponent_rule; intros H.
    - step H as [[start finish] d] Traced. step H as [a r] A. given H as Neutral. given H as Start.
      injection H as <-. destruct a as [|f []| | | |]; try easy.
      apply String.eqb_eq in Neutral as ->.
      apply (atom_holds S) in A as [A _]. cbn [map] in A.
      rewrite (apply_irreducible _ _ neutral_irreducible) in A.
      apply (provably_equal_sound S) in Start.
      rewrite sum_single, A in Start by easy. left. apply takes_knowing. constructor; auto.
      apply difference_zero, (neutral_stays _ _ d); auto with normal;
        [now apply (traced_sound S) in Traced|].
      unfold is_fixed. now rewrite Start, G.
    - step H as [start finish] Ends. given H as Differ. apply (ends_sound S) in Ends.
      apply (new_power_sound S _ _ _ _ _ _ _ _ H); [apply Ends | now apply (is_nonzero_sound S) |].
      intros Above Power k K. destruct d as [|[j n] [|]]; try easy. simpl in K.
      destruct (Z.eqb_spec n 0); [easy|]. destruct K as [<-|[]].
      apply (exponent_smaller (sum ν start) _ j n); auto with normal.
    - step H as u U. now apply (unpaired_sound S) in U.
  Qed.
End Exponents.
