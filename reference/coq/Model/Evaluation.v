(** The model: each term has a value, computed from the inside out. With the rules in their class,
    one step on normal arguments gives a normal form. *)

From Xorunify Require Export Matching.

Section Evaluation.
  Context {T : theory}.

  Definition has_on_top (f : string) (rule : equation) : bool :=
    match fst rule with App g _ => String.eqb f g | _ => false end.
  Definition rules_of (f : string) : list equation := filter (has_on_top f) (rules T).

  Fixpoint first_reduct (rs : list equation) (v : value) : option value :=
    match rs with
    | [] => None
    | (l, r) :: rest =>
        match matches l v [] with
        | Some m => Some (plain (of_matcher m) r)
        | None => first_reduct rest v
        end
    end.

  Definition reduct (f : string) (vs : list value) := first_reduct (rules_of f) (Free f vs).

  Definition apply (f : string) (vs : list value) : value :=
    match operation_of f (length vs) with
    | Some o => perform o f vs
    | None => default (Free f vs) (reduct f vs)
    end.

  #[export] Instance irreducible_in_theory : irreducibility :=
    fun f vs => operation_of f (length vs) = None /\ reduct f vs = None.

  (** ** The class of rules *)

  (** From the given terms, by symbols that head no rule. *)
  Fixpoint built_from (given : list term) (t : term) : bool :=
    if in_dec same_term t given then true
    else match t with
         | Inv t => built_from given t
         | App f ts => is_empty (rules_of f) && forallb (built_from given) ts
         | _ => false
         end.

  Definition in_class (rule : equation) : bool :=
    match rule with
    | (App _ ((_ :: _) as ps) as l, r) =>
        pattern l && pattern r && forallb (fun x => is_none (snd x)) (variables l ++ variables r)
        && built_from (flat_map subterms ps) r
    | _ => false
    end.

  Class Classified : Prop := classified : forallb in_class (rules T) = true.
End Evaluation.

Notation eval := (interpret apply).

(** The normal form of a term: its variables stand for themselves. *)
Notation normal_form := (eval Unknown).

Section Normality.
  Context {T : theory} {C : Classified}.

  Lemma rule_shape l r :
    In (l, r) (rules T) ->
    exists f ps, l = App f ps /\ pattern l = true /\ pattern r = true /\
                 built_from (flat_map subterms ps) r = true /\
                 forall x, In x (variables l ++ variables r) -> snd x = None.
  Proof.
    intros I%(forallb_in _ _ _ classified). unfold in_class in I.
    destruct l as [| | | | |f [|p ps]]; try easy. rewrite !andb_true_iff in I.
    destruct I as [[[L R] Unsorted] B]. exists f, (p :: ps). repeat split; auto.
    intros x X%(forallb_in _ _ _ Unsorted). now destruct (snd x).
  Qed.

  Lemma in_rules_of f l r :
    In (l, r) (rules_of f) <-> In (l, r) (rules T) /\ exists ps, l = App f ps.
  Proof.
    unfold rules_of, has_on_top. rewrite filter_In. simpl. apply and_iff_compat_l. split.
    - destruct l; try easy. intros <-%String.eqb_eq. eauto.
    - intros [ps ->]. apply String.eqb_refl.
  Qed.

  Lemma reduct_sound f vs v :
    Forall normal vs -> reduct f vs = Some v ->
    exists ps r ρ, In (App f ps, r) (rules T) /\ all_normal ρ /\ map (plain ρ) ps = vs /\
    plain ρ r = v.
  Proof.
    intros V. unfold reduct. generalize (fun l r => proj1 (in_rules_of f l r)).
    induction (rules_of f) as [|[l r] rest IH]; simpl; [easy|]. intros Listed.
    destruct (matches l _ _) as [m|] eqn:M; [|auto]. intros [= <-].
    destruct (Listed l r) as (I & ps & ->); auto. simpl in M. rewrite eqb_same in M.
    destruct (arguments_matched _ _ _ V M). exists ps, r, (of_matcher m). auto.
  Qed.

  Lemma left_side_reducible ρ l r : all_normal ρ -> In (l, r) (rules T) -> ~ normal (plain ρ l).
  Proof.
    intros N I. destruct (rule_shape l r I) as (f & ps & -> & P & _). intros [[_ Stuck] _].
    destruct (matches_complete ρ _ N P []) as (m & M & _); [easy|].
    assert (Listed : In (App f ps, r) (rules_of f)) by (apply in_rules_of; eauto).
    revert Stuck Listed. unfold reduct. change (Free f _) with (plain ρ (App f ps)).
    induction (rules_of f) as [|[l' r'] rest IH]; [easy|]. cbn [first_reduct].
    intros Stuck [[= -> ->]|]; [now rewrite M in Stuck|]. destruct (matches l' _ _); [easy | auto].
  Qed.

  Lemma apply_irreducible f vs : irreducible f vs -> apply f vs = Free f vs.
  Proof. unfold apply. now intros [-> ->]. Qed.

  Lemma constructor_irreducible f vs :
    operation_of f (length vs) = None -> is_empty (rules_of f) = true -> irreducible f vs.
  Proof. split; auto. unfold reduct. now destruct (rules_of f). Qed.

  Lemma neutral_irreducible : irreducible "neutral" [].
  Proof.
    split.
    - destruct (operation_of _ _) eqn:E; auto. apply operation_some in E as [R%role_cases Arity].
      now destruct R as [[_ [|[|[]]]]|[[_ [|[|[|[]]]]]|[-> _]]].
    - destruct (reduct _ _) eqn:R; auto.
      apply reduct_sound in R as ([|] & r & ρ & I%(forallb_in _ _ _ classified) & _ & E & _); easy.
  Qed.

  (** Where a rule's arguments are normal, so are all their subterms and those of its right side. *)
  Lemma normal_in_rule ρ f ps r :
    all_normal ρ -> In (App f ps, r) (rules T) -> Forall normal (map (plain ρ) ps) ->
    forall q, In q (flat_map subterms ps ++ subterms r) -> normal (plain ρ q).
  Proof.
    intros N (? & ? & [= <- <-] & [_ L]%andb_true_iff & R & B & _)%rule_shape V.
    assert (Left : forall q, In q (flat_map subterms ps) -> normal (plain ρ q)).
    { intros q (p & P & I)%in_flat_map. apply (normal_inside ρ p); eauto using forallb_in.
      apply (Forall_in _ _ _ V), in_map, P. }
    intros q [|I]%in_app_iff; auto. apply (normal_inside ρ r); auto. clear q I.
    revert r R B.
    refine (pattern_induction _ _ _ _); [intros; apply N | intros t _ IH | intros g ts G _ IH];
      cbn [built_from]; (destruct (in_dec _ _ _); [auto|]); simpl.
    - auto using normal_inverse.
    - intros [Stays All]%andb_true_iff.
      split; [now apply constructor_irreducible; auto using no_role|].
      apply Forall_map, Forall_forall. eauto using forallb_in.
  Qed.

  Lemma normal_apply f vs : Forall normal vs -> normal (apply f vs).
  Proof.
    intros V. unfold apply. destruct (operation_of f _) eqn:P.
    - now apply normal_perform.
    - destruct (reduct f vs) eqn:R; [|now repeat split].
      destruct (reduct_sound _ _ _ V R) as (ps & r & ρ & I & N & <- & <-).
      apply (normal_in_rule ρ f ps r); auto using in_or_app, subterm_itself.
  Qed.

  Lemma normal_eval ρ t : all_normal ρ -> normal (eval ρ t).
  Proof.
    intros N. induction t using term_induction; simpl; auto with normal.
    now apply normal_apply, Forall_map, Forall_forall.
  Qed.

  Lemma normal_evals ρ ts : all_normal ρ -> Forall normal (map (eval ρ) ts).
  Proof. intros N. apply Forall_map, Forall_forall. auto using normal_eval. Qed.

  Lemma eval_plain ρ p :
    all_normal ρ -> pattern p = true -> normal (plain ρ p) -> eval ρ p = plain ρ p.
  Proof.
    intros N P V. generalize (normal_inside ρ p N P V). clear V. revert p P.
    refine (pattern_induction _ _ _ _); [easy | intros p _ IH Inside | intros f ps _ _ IH Inside].
    - simpl. f_equal. apply IH. intros q I. apply Inside, subterms_of_inv. auto.
    - simpl. rewrite (map_ext_in (eval ρ) (plain ρ)).
      + apply apply_irreducible. now destruct (Inside _ (subterm_itself _)).
      + intros p P. apply IH; auto. intros q I. apply Inside, subterms_of_app. eauto.
  Qed.
End Normality.

#[export] Hint Extern 1 (normal (eval _ _)) => apply normal_eval : normal.
#[export] Hint Extern 1 (Forall normal (map (eval _) _)) => apply normal_evals : normal.
