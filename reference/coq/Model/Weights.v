(** Why rewriting ends: each step by a rule loses weight. Rules never look into a sum, a power
    or a collection, so those weigh as little as a name. *)

From Xorunify Require Export Evaluation.

Section Weights.
  Context {T : theory} {C : Classified}.

  (** More than the size of any right side. *)
  Definition heavy : nat := S (list_sum (map (fun rule => length (subterms (snd rule))) (rules T))).

  Definition applied_weight (f : string) (arguments : list nat) : nat :=
    (if is_empty (rules_of f) then 1 else heavy) * S (list_sum arguments).

  (** Both are given the weight of each variable. *)
  Fixpoint weigh (w : variable -> nat) (v : value) : nat :=
    match v with
    | Unknown x => w x
    | Free f vs => applied_weight f (map (weigh w) vs)
    | Inverse v => weigh w v
    | _ => 1
    end.

  Fixpoint weigh_term (w : variable -> nat) (t : term) : nat :=
    match t with
    | Var x => w x
    | App f ts => applied_weight f (map (weigh_term w) ts)
    | Inv t => weigh_term w t
    | _ => 1
    end.

  Lemma above_arguments f l : list_sum l < applied_weight f l.
  Proof. unfold applied_weight, heavy. destruct (is_empty _); nia. Qed.

  Lemma argument_lighter {A} f (g : A -> nat) l a : In a l -> g a < applied_weight f (map g l).
  Proof. intros I%(sum_member g). pose proof (above_arguments f (map g l)). lia. Qed.

  Lemma applied_monotone {A} f (g h : A -> nat) l :
    (forall a, In a l -> g a <= h a) -> applied_weight f (map g l) <= applied_weight f (map h l).
  Proof. intros M%sum_monotone. apply Nat.mul_le_mono_l. lia. Qed.

  Lemma applied_strictly f before m n after :
    m < n -> applied_weight f (before ++ m :: after) < applied_weight f (before ++ n :: after).
  Proof.
    intros L. unfold applied_weight, heavy. rewrite !list_sum_app. simpl list_sum.
    apply Nat.mul_lt_mono_pos_l; [destruct (is_empty _)|]; lia.
  Qed.

  Lemma weigh_inverse w v : weigh w (inverse v) = weigh w v.
  Proof. now destruct v. Qed.

  Lemma weigh_plain w ρ p :
    pattern p = true -> weigh w (plain ρ p) = weigh_term (fun x => weigh w (ρ x)) p.
  Proof.
    revert p. apply pattern_induction; simpl; intros; rewrite ?weigh_inverse; auto.
    rewrite map_map. f_equal. now apply map_ext_in.
  Qed.

  Lemma weigh_term_monotone w w' t : (forall x, w x <= w' x) -> weigh_term w t <= weigh_term w' t.
  Proof. intros M. induction t using term_induction; simpl; auto using applied_monotone. Qed.

  Lemma weigh_subterm w p :
    pattern p = true -> forall q, In q (subterms p) -> weigh_term w q <= weigh_term w p.
  Proof.
    revert p. refine (pattern_induction _ _ _ _).
    - now intros x q [<-|[]].
    - intros p _ IH q [I| <-]%subterms_of_inv; simpl; auto.
    - intros f ps _ _ IH q [(p & P & I%(IH p P))| <-]%subterms_of_app; simpl; auto.
      pose proof (argument_lighter f (weigh_term w) _ _ P). lia.
  Qed.

  Lemma weigh_variable w p :
    pattern p = true -> forall x, In x (variables p) -> w x <= weigh_term w p.
  Proof.
    revert p. refine (pattern_induction _ _ _ _); simpl; auto.
    - now intros y x [<-|[]].
    - intros f ps _ _ IH x (p & P & I%(IH p P))%in_flat_map.
      pose proof (argument_lighter f (weigh_term w) _ _ P). lia.
  Qed.

  Lemma weigh_built w given bound r :
    (forall q, In q given -> weigh_term w q <= bound) -> 0 < bound ->
    built_from given r = true -> weigh_term w r <= length (subterms r) * bound.
  Proof.
    intros Given Positive.
    assert (Once : forall q, In q given -> weigh_term w q <= length (subterms q) * bound).
    { intros q I%Given. pose proof (subterm_itself q). destruct (subterms q); [easy | simpl; lia]. }
    induction r as [| | | |r IH|g ts IH] using term_induction; cbn [built_from];
      (destruct (in_dec _ _ _); [auto|]); try easy; simpl; rewrite app_length; simpl.
    - intros B%IH. lia.
    - unfold applied_weight. intros [-> All]%andb_true_iff.
      enough (list_sum (map (weigh_term w) ts) <= length (flat_map subterms ts) * bound) by lia.
      rewrite forallb_forall in All. clear n. induction ts as [|t ts IHts]; simpl in *; [lia|].
      rewrite app_length, Nat.mul_add_distr_r. apply Nat.add_le_mono; auto.
  Qed.

  Lemma right_side_lighter w ρ l r :
    In (l, r) (rules T) -> weigh w (plain ρ r) < weigh w (plain ρ l).
  Proof.
    intros I. destruct (rule_shape l r I) as (f & ps & -> & L & R & B & _).
    rewrite !weigh_plain by easy. set (w' := fun x => weigh w (ρ x)). simpl.
    apply (weigh_built w' _ (S (list_sum (map (weigh_term w') ps)))) in B; [| |lia].
    - assert (Listed : In (App f ps, r) (rules_of f)) by (apply in_rules_of; eauto).
      apply (sum_member (fun rule => length (subterms (snd rule)))) in I.
      unfold applied_weight, heavy. destruct (rules_of f); [easy|]. cbn [is_empty snd] in *. nia.
    - apply andb_true_iff in L as [_ L]. intros q (p & P & Q)%in_flat_map.
      apply (weigh_subterm w') in Q; [|eauto using forallb_in].
      apply (sum_member (weigh_term w')) in P. lia.
  Qed.

  Lemma weigh_apply w f vs :
    role f = None -> Forall normal vs -> weigh w (apply f vs) <= weigh w (Free f vs).
  Proof.
    intros F V. unfold apply. rewrite no_role by easy. destruct (reduct f vs) eqn:R; [|easy].
    destruct (reduct_sound _ _ _ V R) as (ps & r & ρ & I & _ & <- & <-).
    now apply Nat.lt_le_incl, (right_side_lighter w ρ (App f ps)).
  Qed.

  Lemma weigh_normal_form w t : pattern t = true -> weigh w (normal_form t) <= weigh_term w t.
  Proof.
    revert t. apply pattern_induction; simpl; intros; rewrite ?weigh_inverse; auto.
    rewrite weigh_apply by auto using normal_evals, normal_unknown.
    simpl. rewrite map_map. now apply applied_monotone.
  Qed.
End Weights.
