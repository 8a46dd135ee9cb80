(** AC symbols. A bag is a collection of two or more elements, counting the copies. *)

From Xorunify Require Export Collections.
Local Open Scope Z_scope.

Notation is_bag f := (is_collection (Some f)).
Notation copies f := (count (Some f)).

Definition united (f : string) (vs : list value) : value := combined (Some f) (alike_times 1 vs).

(** How many elements it has. *)
Definition width (f : string) (v : value) : Z := total (fun _ => 1) (members (Some f) v).

Section Bags.
  Context {T : theory} `{irreducibility} (f : string).

  Lemma copies_natural v k : normal v -> 0 <= copies f v k.
  Proof.
    intros N. destruct (is_bag f v) eqn:E.
    - apply members_inside in E. rewrite E in N. destruct N as [(_ & _ & _ & P) _]. now apply P.
    - rewrite count_single by easy. unfold only. now destruct (eqb k v).
  Qed.

  Lemma some_element v : normal v -> exists k, 0 < copies f v k.
  Proof.
    intros N. enough (exists k, copies f v k <> 0) as [k K].
    { exists k. pose proof (copies_natural v k N). lia. }
    destruct (members_proper (Some f) v N) as [C _]. unfold count.
    destruct (members (Some f) v) as [|[k n] l] eqn:M.
    - rewrite <- (collected_members (Some f) v N), M in N. now destruct N as [(_ & _ & _ & []) _].
    - exists k. rewrite (coefficient_first 0) by easy. now inversion C.
  Qed.

  Lemma copies_united vs k :
    Forall normal vs -> copies f (united f vs) k = sum_of (fun v => copies f v k) vs.
  Proof.
    intros. unfold united. rewrite count_combined, total_alike; rewrite ?keys_alike; auto. lia.
  Qed.

  Lemma copies_at_least vs v k :
    Forall normal vs -> In v vs -> copies f v k <= copies f (united f vs) k.
  Proof.
    intros N I. rewrite copies_united by easy. apply (sum_of_member (fun v => copies f v k)); auto.
    intros u U. apply copies_natural, (Forall_in _ _ _ N U).
  Qed.

  Lemma normal_united v vs : Forall normal (v :: vs) -> normal (united f (v :: vs)).
  Proof.
    intros N. pose proof N as Keys. rewrite <- (keys_alike 1) in Keys.
    apply normal_collected; [now apply pooled_proper|]. intros _.
    rewrite <- members_combined by easy. fold (united f (v :: vs)).
    assert (More := fun k => copies_at_least _ v k N (or_introl eq_refl)). split.
    - destruct (some_element v (Forall_inv N)) as [k K]. specialize (More k).
      intros E. unfold count in *. rewrite E in More. cbn in More. lia.
    - intros k. pose proof (copies_natural v k (Forall_inv N)). specialize (More k).
      unfold count in *. lia.
  Qed.

  Lemma width_positive v : normal v -> 0 < width f v.
  Proof.
    intros N. destruct (some_element v N) as [k K]. eapply Z.lt_le_trans; [exact K|].
    apply total_monotone; [apply (members_proper _ _ N) | intro; now apply copies_natural |].
    intros j. unfold only. now destruct (eqb k j).
  Qed.

  (** Two or more values make a bag, which has all the elements of each, and more. *)
  Lemma united_larger vs :
    Forall normal vs -> (2 <= length vs)%nat ->
    is_bag f (united f vs) = true /\ forall v, In v vs -> v ≺ united f vs.
  Proof.
    intros N Two. set (all := united f vs).
    assert (Wider : forall v, In v vs -> width f v < width f all).
    { unfold width at 2, all, united. rewrite members_combined, total_pooled, total_alike
        by now rewrite keys_alike. fold (width f).
      intros v (before & after & ->)%in_split.
      assert (Least : forall l, Forall normal l -> Z.of_nat (length l) <= sum_of (width f) l).
      { induction 1 as [|u l U%width_positive]; simpl length; simpl sum_of; lia. }
      apply Forall_app in N as [B%Least [_ A%Least]%Forall_cons_iff].
      rewrite sum_of_app. rewrite app_length in Two. simpl length in Two. simpl sum_of. lia. }
    assert (Bag : is_bag f all = true).
    { apply not_false_is_true. intros E%own_member. destruct N as [|v vs V%width_positive]; [easy|].
      specialize (Wider v (or_introl eq_refl)). unfold width at 2 in Wider. rewrite E in Wider.
      simpl in Wider. lia. }
    split; auto. intros v I. pose proof (Forall_in _ _ _ N I) as V.
    assert (Inside : forall k, copies f v k <> 0 -> copies f all k <> 0).
    { intros k. pose proof (copies_at_least vs v k N I). pose proof (copies_natural v k V).
      fold all in H0. lia. }
    destruct (is_bag f v) eqn:E.
    - left. rewrite (members_inside _ _ E), (members_inside _ _ Bag), !size_of_collection.
      enough (sizes (members (Some f) v) <= sizes (members (Some f) all))%nat.
      { pose proof (Wider v I). pose proof (width_positive v V). unfold width in *. lia. }
      apply sizes_monotone; [apply (members_proper _ _ V)|]. intros k K%Inside.
      now apply coefficient_present.
    - apply (member_smaller _ _ _ Bag), Inside. rewrite count_single by easy. unfold only.
      now rewrite eqb_same.
  Qed.
End Bags.

Arguments united : simpl never.
#[export] Hint Resolve normal_united : normal.
