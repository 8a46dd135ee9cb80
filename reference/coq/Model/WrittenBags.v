(** The term for a bag lists its elements, and their order does not matter. *)

From Xorunify Require Export Writing.
Local Open Scope Z_scope.

Section Bags.
  Context {T : theory} (f : string) (AC : In f (ac_symbols T)).

  Lemma grouped_cons t ts : ts <> [] -> grouped f (t :: ts) = App f [t; grouped f ts].
  Proof. now destruct ts. Qed.

  Lemma grouped_app l m :
    l <> [] -> m <> [] -> grouped f (l ++ m) ≈ App f [grouped f l; grouped f m].
  Proof.
    intros L M. induction l as [|s [|t l] IH]; [easy | simpl app; now rewrite grouped_cons |].
    change (App f [s; grouped f ((t :: l) ++ m)] ≈ App f
        [App f [s; grouped f (t :: l)]; grouped f m]).
    rewrite associative by easy. now apply inside_both; [|apply IH].
  Qed.

  Lemma grouped_permuted l m : Permutation l m -> grouped f l ≈ grouped f m.
  Proof.
    induction 1 as [|t l m P IH|s t [|u l]|];
      [easy | | now apply commutative | | etransitivity; eauto].
    - apply Permutation_length in P. destruct l, m; try easy. now apply inside_both.
    - change (App f [t; App f [s; grouped f (u :: l)]] ≈ App f [s; App f [t; grouped f (u :: l)]]).
      rewrite <- !associative by easy. now apply inside_both; [apply commutative|].
  Qed.

  Let same_value (u v : value) : {u = v} + {u <> v}.
  Proof. destruct (eqb_spec u v); auto. Qed.

  Let listed (v : value) : list value := each_copy id (members (Some f) v).

  Lemma occurs_listed v k : normal v -> Z.of_nat (count_occ same_value (listed v) k) = copies f v k.
  Proof.
    intros N. assert (Natural : forall j n, In (j, n) (members (Some f) v) -> 0 <= n).
    { intros j n [<- _]%(coefficient_in 0); [now apply copies_natural | now apply members_proper]. }
    unfold listed, count, coefficient, only. induction (members _ v) as [|[j n] l IH]; [easy|].
    cbn [each_copy flat_map total]. rewrite count_occ_app, <- IH by eauto with datatypes.
    specialize (Natural j n (or_introl eq_refl)). unfold each_copy.
    destruct (eqb_spec k j); [rewrite count_occ_repeat_eq | rewrite count_occ_repeat_neq]; auto;
      cbn [Z.b2z]; lia.
  Qed.

  Lemma listed_some v : normal v -> map written (listed v) <> [].
  Proof.
    intros N. destruct (some_element f v N) as [k K]. rewrite <- occurs_listed in K by easy.
    now destruct (listed v).
  Qed.

  Lemma written_listed v : written v = grouped f (map written (listed v)).
  Proof.
    unfold listed. destruct (is_bag f v) eqn:E; [|now rewrite own_member].
    rewrite (members_inside _ _ E) at 1. simpl. f_equal.
    induction (members _ v) as [|[k n] l IH]; simpl; auto. rewrite map_app, IH. f_equal.
    induction (Z.to_nat n); simpl; now f_equal.
  Qed.

  Lemma written_two u v :
    normal u -> normal v -> written (united f [u; v]) ≈ App f [written u; written v].
  Proof.
    intros U V. rewrite (written_listed u), (written_listed v), (written_listed (united _ _)).
    rewrite <- grouped_app, <- map_app by now apply listed_some.
    apply grouped_permuted, Permutation_map, (Permutation_count_occ same_value). intros k.
    apply Nat2Z.inj. rewrite count_occ_app, Nat2Z.inj_add, !occurs_listed, copies_united
      by auto with normal. simpl. lia.
  Qed.

  Lemma written_united vs : forall v,
    Forall normal (v :: vs) -> written (united f (v :: vs)) ≈ grouped f (map written (v :: vs)).
  Proof.
    induction vs as [|w vs IH]; intros v [V Vs]%Forall_cons_iff.
    - replace (united f [v]) with v; [easy|]. apply (same_counts (Some f)); auto with normal.
      intros k. rewrite copies_united by auto. simpl. lia.
    - replace (united f (v :: w :: vs)) with (united f [v; united f (w :: vs)]).
      + rewrite written_two by auto with normal. now apply inside_both; [|apply IH].
      + apply (same_counts (Some f)); auto 6 with normal. intros k.
        do 2 (rewrite !copies_united by auto with normal; cbn [sum_of fold_right]). lia.
  Qed.
End Bags.
