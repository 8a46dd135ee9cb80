(** The rules for the products of Diffie-Hellman. A relation is a linear equation on how often any
    one factor occurs. A factor holds only itself, and a product only what is smaller. *)

From Xorunify Require Export Atoms Offsets.
Local Open Scope Z_scope.

(** Relations, by the columns that they came with, each so many times. *)
Definition uses := list (column * Z).
Record tally := { counted : offset; used : uses; modulus : Z }.

Inductive on_products :=
| Name (c : column) (d : offset) (next : N)
| Classify (v : vector) (atom : column) (factor product : N)
| Largest (witnesses : list (column * vector)) (tallies : list tally) (cases : list case).

Definition from_relations (st : state) (d : offset) (u : uses) (m : Z) : result unit :=
  do known <- traverse (fun '(c, n) =>
                do r <- found (get c (relations st)) "a column has no relation";
                Ok (scaled (- n) r)) u;
  require cancels st m (d ++ concat known) else "the exponents do not follow from the relations";
  Ok tt.

(** The new column is the product. *)
Definition naming (c : column) (d : offset) : fact := Relates c (([c], 1) :: negated d).

Definition is_factor (st : state) (v : vector) : bool :=
  lacks st (OfCollection None) v || existsb (provably_equal st v) (known_factors st).

Definition is_product_in (st : state) (witnesses : list (column * vector)) (v : vector) : bool :=
  existsb (fun w => eqb v [fst w] && has_head st (OfCollection None) (fst w)) witnesses.

(** Its first vector, a factor that can cancel only inside one of the witnesses' products. *)
Definition not_the_largest (st : state) witnesses (t : tally) : result vector :=
  match counted t with
  | [] => Fail "a tally needs a factor"
  | (g, n) :: others =>
      do _ <- from_relations st (counted t) (used t) (modulus t);
      require negb (n mod modulus t =? 0) else "the tally does not count its factor";
      require is_factor st g else "the first vector of a tally might be a product";
      let cannot_cancel '(v, m) :=
        is_product_in st witnesses v ||
        is_factor st v &&
        ((modulus t =? 0) && (0 <? n * m) || has_odd_head st (g ⊕ v) || is_nonzero st (g ⊕ v)) in
      require forallb cannot_cancel others else "another vector of a tally might cancel its factor";
      Ok g
  end.

Definition product_rule (st : state) (node : on_products) : result (list branch) :=
  match node with
  | Name c d next =>
      require within (columns st) (keys d) else "a column has no value yet";
      Ok [Build_branch [c] [naming c d] next]
  | Classify v c factor product =>
      require within (columns st) [v] else "a column has no value yet";
      Ok [knowing [IsFactor v] factor; Build_branch [c] [Row (v ⊕ [c]); Atom c Multiplied true]
          product]
  | Largest witnesses tallies cases =>
      do lower <- traverse (not_the_largest st witnesses) tallies;
      do pairs <- pairs_of_cycle st witnesses lower;
      one_is_equal st pairs cases
  end.

Section Naming.
  Context {T : theory} {ρ : valuation} {ν : column -> value} (N : all_normal ν).

  Definition product_of (d : offset) : value := combined None (map (fun '(v, n) => (sum ν v, n)) d).

  Lemma product_of_sound d :
    normal (product_of d) /\
    forall k, occurrences (product_of d) k = weighed ν (fun v => occurrences v k) d.
  Proof.
    assert (Normal : Forall normal (keys (map (fun '(v, n) => (sum ν v, n)) d))).
    { induction d as [|[] d]; simpl; auto with normal. }
    split; [now apply normal_product|]. intros k. unfold product_of, weighed.
    rewrite count_combined by easy. clear. induction d as [|[] d]; simpl; congruence.
  Qed.

  Lemma naming_holds ν' c d :
    all_normal ν' -> (forall v, In v (keys d) -> sum ν' v = sum ν v) -> ν' c = product_of d ->
    holds ρ ν' (naming c d).
  Proof.
    intros N' Same New k. change (([c], 1) :: negated d) with ([([c], 1)] ++ negated d).
    rewrite weighed_app, weighed_negated. unfold weighed. cbn [total].
    rewrite sum_single, New, (proj2 (product_of_sound d)) by easy.
    rewrite (total_ext _ (fun v => occurrences (sum ν v) k)) by now intros v ->%Same.
    unfold weighed. lia.
  Qed.
End Naming.

Section Relations.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma from_relations_sound d u m done k :
    from_relations st d u m = Ok done -> (m | weighed ν (fun v => occurrences v k) d).
  Proof.
    unfold from_relations. intros H. step H as rs Each. given H as Cancels.
    apply (cancels_sound S _ _ (fun v => occurrences v k)) in Cancels.
    rewrite weighed_app in Cancels. replace (weighed ν _ (concat rs)) with 0 in Cancels.
    { now rewrite Z.add_0_r in Cancels. }
    apply traverse_each in Each. clear Cancels. induction Each as [|[c n] r ? ? R _ IH]; auto.
    step R as e G. injection R as <-. cbn [concat]. rewrite weighed_app, <- IH.
    apply (known S (Relates c e)) in G. unfold weighed. rewrite total_scaled.
    specialize (G k). unfold weighed in G. lia.
  Qed.

  Lemma is_factor_sound v : is_factor st v = true -> is_product (sum ν v) = false.
  Proof.
    intros [L|(w & W & ->%(provably_equal_sound S))%existsb_exists]%orb_true_iff.
    - now apply (lacks_collection S).
    - apply (known S (IsFactor w) W).
  Qed.

  Lemma in_no_product witnesses v g :
    is_product_in st witnesses v = true -> (forall w, In w witnesses -> ν (fst w) ≼ g) ->
    occurrences (sum ν v) g = 0.
  Proof.
    intros (w & W & [->%eqb_true Head]%andb_true_iff)%existsb_exists Below.
    rewrite sum_single by easy. unfold has_head in Head.
    destruct (get _ _) as [[[] r]|] eqn:A; try easy; try now destruct (same_head _ _).
    apply (atom_holds S) in A. destruct (Z.eq_dec (occurrences (ν (fst w)) g) 0) as [|Has]; auto.
    destruct (smaller_irreflexive g). eauto using smaller_at_most, member_smaller.
  Qed.

  Lemma not_the_largest_sound witnesses t g :
    not_the_largest st witnesses t = Ok g -> ~ forall w, In w witnesses -> ν (fst w) ≼ sum ν g.
  Proof.
    destruct t as [[|[g' n] others] u m]; [easy|]. unfold not_the_largest.
    cbn [counted used modulus].
    intros H Below. step H as done Follows. given H as Counts. given H as Factor. given H as Others.
    injection H as ->. apply (from_relations_sound _ _ _ _ (sum ν g)) in Follows.
    set (rest := weighed ν (fun v => occurrences v (sum ν g)) others).
    assert (Rest : rest = 0 \/ m = 0 /\ 0 < n * rest).
    { unfold rest, weighed. clear Follows rest. induction others as [|[v p] others IH]; [now left|].
      apply andb_true_iff in Others as [First Later%IH]. cbn [total].
      apply orb_true_iff in First as [P|[F%is_factor_sound Apart]%andb_true_iff].
      { rewrite (in_no_product _ _ _ P Below). nia. }
      rewrite count_single by easy. unfold only.
      destruct (eqb_spec (sum ν g) (sum ν v)) as [E|]; cbn [Z.b2z]; [|nia].
      rewrite !orb_true_iff, andb_true_iff, Z.eqb_eq, Z.ltb_lt in Apart.
      destruct Apart as [[|[]%(has_odd_head_sound S)]|[]%(is_nonzero_sound S)]; auto. nia. }
    unfold weighed in Follows. cbn [total] in Follows.
    rewrite count_single in Follows by now apply is_factor_sound. unfold only in Follows.
    rewrite eqb_same in Follows. destruct Follows as [q Q]. change (n * 1 + rest = q * m) in Q.
    destruct Rest as [Zero|[-> ?]]; [|nia].
    replace n with (q * m) in Counts by lia. now rewrite Z_mod_mult in Counts.
  Qed.

  Theorem product_rule_sound node bs : product_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [c d next|v c ? ?|witnesses tallies cases]; unfold product_rule; intros H.
    - given H as W. injection H as <-. left.
      apply (takes_reading _ _ _ _ _ _ _ [@product_of ν d] W);
        [easy | constructor; [now apply product_of_sound | easy] |].
      intros ν' N' Same [= New]. constructor; auto. now apply (naming_holds N).
    - given H as W. injection H as <-.
      destruct (is_product (sum ν v)) eqn:P; [right | left; now apply takes_knowing; auto]. left.
      apply (takes_reading _ _ _ _ _ _ _ [sum ν v] W); auto with normal. intros ν' N' Same [= New].
      constructor; [|constructor; auto]; simpl; [|congruence].
      apply difference_zero; auto. rewrite sum_single, Same; auto with datatypes.
    - step H as lower Each. step H as pairs P.
      apply (one_is_equal_sound S _ _ _ H), (cycle_sound S _ _ _ P), Forall_forall.
      apply (traverse_all _ _ _ _ Each), not_the_largest_sound.
  Qed.
End Relations.
