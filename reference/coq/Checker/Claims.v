(** What is tested of the listed unifiers: that each is a solution, and that a leaf is an instance
    of one or breaks a disequation. *)

From Xorunify Require Export Leaves.

Definition respects_sorts (b : bindings) : bool :=
  forallb (fun '(x, t) => is_none (snd x) || eqb (sort_of t) (snd x)) b.

Lemma respects_sorts_sound b : respects_sorts b = true -> well_sorted (meaning b).
Proof.
  intros R name s. induction b as [|[y t] b IH]; simpl in *; auto.
  apply andb_true_iff in R as [First Rest].
  destruct (same_variable _ y) as [<-|]; auto. now apply eqb_true in First.
Qed.

Lemma subst_applying b t : subst (applying (indexed b)) t = subst (meaning b) t.
Proof. apply subst_ext, applying_indexed. Qed.

Section Claims.
  Variable P : problem.
  Let T : theory := theory_of P.
  Local Existing Instance T.

  Definition same_value (s t : term) : bool := eqb (normal_form s) (normal_form t).

  Definition is_solution (b : bindings) : result unit :=
    require respects_sorts b else "a variable is bound to what is no name of its sort";
    let σ := applying (indexed b) in
    let makes_equal '(s, t) := same_value (subst σ s) (subst σ t) in
    require forallb makes_equal (equations P) else "it fails an equation";
    require forallb (fun e => negb (makes_equal e)) (disequations P) else "it fails a disequation";
    Ok tt.

  Definition is_instance (xs : list variable) (terms unifier matcher : bindings) : result unit :=
    require respects_sorts matcher else "a variable is bound to what is no name of its sort";
    let (τ, σ) := (applying (indexed terms), applying (indexed unifier)) in
    let μ := applying (indexed matcher) in
    require forallb (fun x => same_value (τ x) (subst μ (σ x))) xs
    else "the matcher does not turn the unifier into it";
    Ok tt.

  Definition breaks (terms : bindings) (e : equation) : result unit :=
    let τ := applying (indexed terms) in
    require same_value (subst τ (fst e)) (subst τ (snd e)) else "the disequation may hold";
    Ok tt.

  Context {C : Convergent}.

  (** The model decides equality. *)
  Theorem same_value_equal s t : same_value s t = true <-> s ≈ t.
  Proof.
    unfold same_value. split; [intros E%eqb_true; now apply same_normal_form_equal|].
    intros E. rewrite (equal_same_value _ _ _ E normal_unknown). apply eqb_same.
  Qed.

  Theorem is_solution_sound b u : is_solution b = Ok u -> solution P (meaning b).
  Proof.
    unfold is_solution. intros H. given H as Sorts. given H as Equal. given H as Unequal.
    split; [now apply respects_sorts_sound|]. fold T.
    split; intros s t I; rewrite <- same_value_equal, <- !subst_applying.
    - apply (forallb_in _ _ _ Equal I).
    - apply not_true_iff_false, negb_true_iff, (forallb_in _ _ _ Unequal I).
  Qed.

  Variables (θ : substitution) (Solution : solution P θ).

  (** The solution, in the model. *)
  Definition valued : valuation := fun x => normal_form (θ x).

  Lemma normal_valued : all_normal valued.
  Proof. intro. apply normal_eval, normal_unknown. Qed.

  Lemma valued_sorted name s : sort_of_value (valued (name, Some s)) = Some s.
  Proof.
    unfold valued. generalize (proj1 Solution name s). now destruct (θ _) as [[]| | | | |].
  Qed.

  Lemma valued_equal s t : eval valued s = eval valued t <-> subst θ s ≈ subst θ t.
  Proof.
    rewrite <- same_value_equal. unfold same_value. rewrite !interpret_subst. fold valued.
    apply reflect_iff, eqb_spec.
  Qed.

  (** The solution is the instance of a leaf's terms under δ. *)
  Variables (terms : bindings) (δ : valuation) (Nδ : all_normal δ).
  Hypothesis Sorted : forall name s, δ (name, Some s) = valued (name, Some s).
  Hypothesis Terms : forall x, In x (variables_of P) -> eval δ (meaning terms x) = valued x.

  Theorem is_instance_sound xs unifier matcher u :
    is_instance xs terms unifier matcher = Ok u -> incl (variables_of P) xs ->
    instance_of P θ (meaning unifier).
  Proof.
    unfold is_instance. intros H All. given H as Sorts. given H as Same.
    exists (fun x => written (eval δ (meaning matcher x))). split.
    - intros name s. generalize (respects_sorts_sound _ Sorts name s).
      destruct (meaning matcher _) as [[y o]| | | | |]; try easy. simpl. intros ->.
      rewrite Sorted. generalize (valued_sorted y s). now destruct (valued _) as [[]| | | | | |].
    - fold T. intros x X. rewrite <- written_eval by (intro; auto with normal).
      pose proof (forallb_in _ _ _ Same (All x X)) as E. apply same_value_equal in E.
      rewrite subst_applying, !applying_indexed in E.
      rewrite <- interpret_subst, <- (equal_same_value _ _ δ E Nδ), Terms by easy.
      symmetry. apply written_normal_form.
  Qed.

  Theorem breaks_sound e u : breaks terms e = Ok u -> ~ In e (disequations P).
  Proof.
    destruct e as [s t]. unfold breaks; simpl. intros H I. given H as Same.
    apply (proj2 (proj2 Solution) s t I), valued_equal.
    apply same_value_equal, (equal_same_value _ _ δ) in Same; auto.
    rewrite !subst_applying, !interpret_subst in Same.
    assert (Own : forall side, incl (variables side) (variables s ++ variables t) ->
                               eval (fun x => eval δ (meaning terms x)) side = eval valued side).
    { intros side Among. apply interpret_ext. intros x X%Among. apply Terms, in_flat_map.
      exists (s, t). auto using in_or_app. }
    now rewrite !Own in Same by auto with datatypes.
  Qed.
End Claims.
