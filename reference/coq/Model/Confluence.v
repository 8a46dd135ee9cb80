(** If each critical pair modulo inv has one normal form, every rule holds in the model, whatever
    sums, powers and collections its variables stand for. *)

From Xorunify Require Export Unifying.

(** ** The test *)

Inductive frame := InInv | InApp (f : string) (before after : list term).

Definition wrap (c : frame) (t : term) : term :=
  match c with InInv => Inv t | InApp f before after => App f (before ++ t :: after) end.
Definition plug (context : list frame) (t : term) : term := fold_right wrap t context.

Definition under (c : frame) : list (list frame * term) -> list (list frame * term) :=
  map (fun '(context, part) => (c :: context, part)).

Section Among.
  Variables (places : term -> list (list frame * term)) (f : string).

  Fixpoint among (before ts : list term) : list (list frame * term) :=
    match ts with
    | [] => []
    | t :: after => under (InApp f before after) (places t) ++ among (before ++ [t]) after
    end.
End Among.

(** The applications in a term, each with what is around it. *)
Fixpoint places (t : term) : list (list frame * term) :=
  match t with
  | Inv t => under InInv (places t)
  | App f ts => ([], t) :: among places f [] ts
  | _ => []
  end.

Definition replace (x : variable) (u : term) : term -> term :=
  subst (fun y => if eqb y x then u else Var y).

Fixpoint symbols_in (t : term) : N :=
  match t with
  | Inv t => N.succ (symbols_in t)
  | App _ ts => fold_right (fun t => N.add (symbols_in t)) 1%N ts
  | _ => 1
  end.

(** The variables of rules have no sort, so to give them one renames them apart. *)
Definition apart : term -> term := subst (fun x => Var (fst x, Some EmptyString)).

(** A unifier can be exponential as a tree. The test gives up before it is. *)
Definition manageable (ts : list term) : bool :=
  (fold_left (fun n t => n + symbols_in t) ts 0 <=? 5000)%N.

(** Whether the equations have no unifier, or s and t have one normal form under their mgu. *)
Fixpoint joinable {T : theory} (fuel : nat) (unsolved : list equation) (s t : term) : bool :=
  match fuel, unsolved with
  | 0, _ => false
  | _, [] => pattern s && pattern t && eqb (normal_form s) (normal_form t)
  | S fuel, (a, b) :: rest =>
      pattern a && pattern b &&
      match simplified a b with
      | Impossible => true
      | Equations l => joinable fuel (l ++ rest) s t
      | Binding x u =>
          let r := replace x u in
          manageable (map r (s :: t :: map fst rest ++ map snd rest)) &&
          joinable fuel (map (fun '(a, b) => (r a, r b)) rest) (r s) (r t)
      end
  end.

Definition unification_steps : nat := N.to_nat 50000.

Definition critical_pairs_join {T : theory} : bool :=
  forallb (fun '(l, r) =>
    forallb (fun '(context, part) =>
      forallb (fun '(l', r') =>
        joinable unification_steps [(part, apart l')] r (plug context (apart r')))
      (rules T)) (places l)) (rules T).

(** ** The critical pair lemma *)

Section Confluence.
  Context {T : theory} {C : Classified}.

  Notation weight := (weigh (fun _ => 1)).

  Let hold_below (n : nat) :=
    forall l r ρ, In (l, r) (rules T) -> all_normal ρ -> weight (plain ρ l) < n ->
    eval ρ l = eval ρ r.

  (** The normal form of a rule's side, with values put for its variables. *)
  Fixpoint filled (ρ : valuation) (v : value) : value :=
    match v with
    | Unknown x => ρ x
    | Free f vs => if role f then zero else apply f (map (filled ρ) vs)
    | Inverse v => inverse (filled ρ v)
    | _ => zero
    end.

  Section Instance.
    Variables (ρ : valuation) (N : all_normal ρ) (n : nat) (Below : hold_below n).

    Let w x := weight (ρ x).

    Lemma normal_filled v : normal (filled ρ v).
    Proof.
      induction v as [[| |f vs| | | |] IH] using value_induction; simpl in *; auto with normal.
      - destruct (role f); auto with normal. apply normal_apply. now rewrite Forall_map.
      - apply normal_inverse, (Forall_inv IH).
    Qed.

    Lemma filled_inverse v : filled ρ (inverse v) = inverse (filled ρ v).
    Proof. destruct v; auto. simpl. now rewrite inverse_inverse by apply normal_filled. Qed.

    Lemma filled_plain σ p :
      pattern p = true -> filled ρ (plain σ p) = eval (fun x => filled ρ (σ x)) p.
    Proof.
      revert p. apply pattern_induction; simpl; auto.
      - intros p _ <-. apply filled_inverse.
      - intros f ps -> _ IH. rewrite map_map. f_equal. now apply map_ext_in.
    Qed.

    Lemma weigh_filled v : weight (filled ρ v) <= weigh w v.
    Proof.
      induction v as [[| |f vs| | | |] IH] using value_induction; simpl in *; auto.
      - destruct (role f) eqn:F;
          [pose proof (above_arguments f (map (weigh w) vs)); simpl; lia|].
        rewrite weigh_apply; auto; [|apply Forall_map, Forall_forall; auto using normal_filled].
        simpl. rewrite map_map. now apply applied_monotone, Forall_forall.
      - rewrite weigh_inverse. apply (Forall_inv IH).
    Qed.

    (** Each step that normalizes a light term holds for its instance too. *)
    Lemma filled_normal_form t :
      pattern t = true -> weigh_term w t < n -> filled ρ (normal_form t) = eval ρ t.
    Proof.
      revert t. refine (pattern_induction _ _ _ _); [easy| |]; cbn [interpret weigh_term].
      { intros t _ IH Light. now rewrite filled_inverse, IH. }
      intros f ts F Patterns IH Light. set (vs := map normal_form ts).
      assert (Arguments : filled ρ (Free f vs) = apply f (map (eval ρ) ts)).
      { simpl. unfold vs. rewrite F, map_map. f_equal. apply map_ext_in. intros t I. apply IH; auto.
        pose proof (argument_lighter f (weigh_term w) _ _ I). lia. }
      assert (Lighter : weigh w (Free f vs) < n).
      { eapply Nat.le_lt_trans, Light. simpl. unfold vs. rewrite map_map.
        auto using applied_monotone, weigh_normal_form. }
      rewrite <- Arguments. unfold apply. rewrite no_role by easy.
      destruct (reduct f vs) eqn:R; [|easy].
      apply reduct_sound in R as (ps & r & σ & I & _ & E & <-);
        [|apply normal_evals, normal_unknown].
      rewrite <- E in *. change (Free f _) with (plain σ (App f ps)) in *. cbn [default].
      destruct (rule_shape _ _ I) as (_ & _ & _ & L & R & _).
      rewrite !filled_plain by easy. symmetry. apply Below; [easy | intro; apply normal_filled |].
      rewrite weigh_plain in * by easy. eapply Nat.le_lt_trans, Lighter.
      auto using weigh_term_monotone, weigh_filled.
    Qed.

    Lemma replaced apply x u t :
      interpret apply ρ u = ρ x -> interpret apply ρ (replace x u t) = interpret apply ρ t.
    Proof.
      intros E. unfold replace. rewrite interpret_subst. apply interpret_ext. intros y _.
      now destruct (eqb_spec y x) as [->|].
    Qed.

    Lemma joinable_sound fuel : forall unsolved s t,
      joinable fuel unsolved s t = true -> Forall (unifies ρ) unsolved ->
      weight (plain ρ s) < n -> weight (plain ρ t) < n -> eval ρ s = eval ρ t.
    Proof.
      induction fuel as [|fuel IH]; [easy|].
      intros [|[a b] rest] s t; simpl; rewrite !andb_true_iff.
      - intros [[S S'] E%eqb_true] _. rewrite !weigh_plain by easy. intros.
        now rewrite <- !filled_normal_form, E.
      - intros [[A B] J] [U Rest]%Forall_cons_iff S S'. apply simplified_sound in U; auto.
        destruct (simplified a b) as [|l|x u];
          [easy | apply (IH _ _ _ J); auto; now apply Forall_app |].
        apply andb_true_iff in J as [_ J]. destruct U as [P U].
        assert (eval ρ u = ρ x) by (rewrite eval_plain; rewrite ?U; auto).
        apply IH in J; rewrite ?replaced in * by easy; auto.
        rewrite Forall_map. revert Rest. apply Forall_impl. intros [c d]. unfold unifies; simpl.
        now rewrite !replaced.
    Qed.
  End Instance.

  Lemma among_in f before b t after context part :
    In (context, part) (places t) ->
    In (InApp f (before ++ b) after :: context, part) (among places f before (b ++ t :: after)).
  Proof.
    intros I. revert before; induction b as [|s b IH]; intros before; simpl; apply in_or_app.
    - left. rewrite app_nil_r. apply in_map_iff. now exists (context, part).
    - right. specialize (IH (before ++ [s])). now rewrite <- app_assoc in IH.
  Qed.

  Let redex (ρ : valuation) (part : term) :=
    exists l r ρ', In (l, r) (rules T) /\ all_normal ρ' /\
                   plain ρ part = plain ρ' l /\ eval ρ part = eval ρ' r.

  (** An innermost redex. *)
  Lemma normal_or_redex ρ t :
    all_normal ρ -> pattern t = true ->
    normal (plain ρ t) \/
    exists context part, In (context, part) (places t) /\ plug context part = t /\ redex ρ part.
  Proof.
    intros N. revert t. refine (pattern_induction _ _ _ _); [left; apply N| |].
    { intros t _ [|(c & part & I & <- & R)]; [left; now apply normal_inverse | right].
      exists (InInv :: c), part. repeat split; auto. apply in_map_iff. now exists (c, part). }
    intros f ts F Patterns IH.
    apply all_or_some in IH as [V|(t & (b & a & ->)%in_split & c & part & I & <- & R)].
    - rewrite <- (Forall_map (plain ρ)) in V.
      destruct (reduct f (map (plain ρ) ts)) eqn:R;
        [right | left; repeat split; auto using no_role].
      exists [], (App f ts). split; [now left|]. split; auto.
      destruct (reduct_sound _ _ _ V R) as (ps & r & ρ' & I & N' & E & <-).
      exists (App f ps), r, ρ'. split; [easy|]. split; [easy|]. simpl. split; [congruence|].
      rewrite (map_ext_in (eval ρ) (plain ρ)).
      + unfold apply at 1. rewrite no_role, R by easy. symmetry.
        destruct (rule_shape _ _ I) as (_ & _ & _ & _ & P & _). rewrite <- E in V.
        apply eval_plain, (normal_in_rule ρ' f ps r); auto using in_or_app, subterm_itself.
      + intros t J. apply eval_plain, (Forall_in _ _ _ V), in_map; auto.
    - right. exists (InApp f b a :: c), part. repeat split; auto. right. now apply (among_in f []).
  Qed.

  Lemma plug_same apply ρ context s t :
    interpret apply ρ s = interpret apply ρ t ->
    interpret apply ρ (plug context s) = interpret apply ρ (plug context t).
  Proof.
    induction context as [|[] c IH]; simpl; intros E; rewrite ?map_app; simpl; now rewrite ?IH.
  Qed.

  Lemma plug_lighter ρ context s t :
    weight (plain ρ s) < weight (plain ρ t) ->
    weight (plain ρ (plug context s)) < weight (plain ρ (plug context t)).
  Proof.
    induction context as [|[] c IH]; simpl; intros L; rewrite ?weigh_inverse, ?map_app; simpl;
      auto using applied_strictly.
  Qed.

  Lemma plug_variables context t : incl (variables t) (variables (plug context t)).
  Proof.
    induction context as [|[] c IH]; simpl; auto using incl_refl.
    intros x I. apply in_flat_map. eauto using in_elt.
  Qed.

  Theorem rules_hold l r ρ :
    critical_pairs_join = true -> In (l, r) (rules T) -> all_normal ρ -> eval ρ l = eval ρ r.
  Proof.
    intros Join. enough (H : forall n, hold_below n).
    { intros I N. exact (H _ l r ρ I N (le_n _)). }
    clear l r ρ.
    induction n as [|n IH]; intros l r ρ I N Light; [lia|].
    destruct (rule_shape l r I) as (_ & _ & _ & L & _ & _ & Unsorted).
    destruct (normal_or_redex ρ l N L)
      as [V|(c & part & Place & E & l' & r' & ρ' & I' & N' & Left & Right)].
    { now apply (left_side_reducible ρ l r) in V. }
    destruct (rule_shape l' r' I') as (_ & _ & _ & _ & _ & _ & Unsorted').
    (* One valuation for both rules. *)
    set (both := fun x : variable => if snd x then ρ' (fst x, None) else ρ x).
    assert (Own : forall apply t, incl (variables t) (variables l ++ variables r) ->
                                  interpret apply ρ t = interpret apply both t).
    { intros apply t Among. apply interpret_ext. intros x X%Among%Unsorted. unfold both.
      now rewrite X. }
    assert (Other : forall apply t, incl (variables t) (variables l' ++ variables r') ->
                                    interpret apply ρ' t = interpret apply both (apart t)).
    { intros apply t Among. unfold apart. rewrite interpret_subst. apply interpret_ext.
      intros [x s] X%Among%Unsorted'. simpl in X. now subst. }
    assert (incl (variables part) (variables l)) by (rewrite <- E; apply plug_variables).
    rewrite Own in Light by auto with datatypes. rewrite !Own by auto with datatypes.
    rewrite Own, Other in Left, Right by auto with datatypes.
    assert (Shrinks : weight (plain both (apart r')) < weight (plain both part)).
    { rewrite Left, <- !Other by auto with datatypes. now apply right_side_lighter. }
    apply (plug_lighter _ c) in Shrinks. apply (plug_same _ _ c) in Right. rewrite E in *.
    rewrite Right. symmetry.
    pose proof (right_side_lighter (fun _ => 1) both l r I).
    apply (joinable_sound both) with n unification_steps [(part, apart l')]; auto; try lia.
    - intros x. unfold both. now destruct (snd x).
    - exact (forallb_in _ _ _ (forallb_in _ _ _ (forallb_in _ _ _ Join I) Place) I').
  Qed.
End Confluence.
