(** What AC symbols and products share. For one kind of collection, each value has members: its
    own if it is such a collection, and otherwise itself. It is known by how often it has each. *)

From Xorunify Require Export Values.
Local Open Scope Z_scope.

Section Collections.
  Context {T : theory} `{irreducibility} (f : option string).

  Definition members (v : value) : list (value * Z) :=
    match v with
    | Collection g l => if eqb f g then l else [(v, 1)]
    | _ => [(v, 1)]
    end.

  Definition collected (l : list (value * Z)) : value :=
    match l with [(v, 1)] => v | _ => Collection f l end.

  Definition count (v k : value) : Z := coefficient (members v) k.

  Definition pooled (l : list (value * Z)) : list (value * Z) :=
    fold_right (fun '(v, n) => add 0 (scaled n (members v))) [] l.

  (** It has the members of each of these values, so many times. *)
  Definition combined (l : list (value * Z)) : value := collected (pooled l).

  Lemma own_member v : is_collection f v = false -> members v = [(v, 1)].
  Proof. destruct v; auto. simpl. now intros ->. Qed.

  Lemma count_single v k : is_collection f v = false -> count v k = only k v.
  Proof. intros E%own_member. unfold count, coefficient. rewrite E. cbn [total]. lia. Qed.

  Lemma members_inside v : is_collection f v = true -> v = Collection f (members v).
  Proof. destruct v as [| | | | | |g l]; try easy. simpl. now destruct (eqb_spec f g) as [<-|]. Qed.

  Lemma member_smaller v k : is_collection f v = true -> count v k <> 0 -> k ≺ v.
  Proof. intros E%members_inside I%coefficient_present. rewrite E. now apply part_smaller. Qed.

  Lemma collected_cases l :
    (exists v, l = [(v, 1)] /\ collected l = v) \/
    (forall v, l <> [(v, 1)]) /\ collected l = Collection f l.
  Proof. destruct l as [|[v [|[| |]|]] [|]]; try (now right). eauto. Qed.

  Lemma total_pooled g l : total g (pooled l) = total (fun v => total g (members v)) l.
  Proof.
    induction l as [|[v n] l IH]; simpl; auto. now rewrite total_add_exactly, total_scaled, IH.
  Qed.

  Definition proper_members (l : list (value * Z)) : Prop :=
    canonical 0 l /\ Forall normal (keys l) /\ Forall (fun k => is_collection f k = false) (keys l).

  Lemma members_proper v : normal v -> proper_members (members v).
  Proof.
    intros N. destruct (is_collection f v) eqn:E.
    - apply members_inside in E. rewrite E in N. destruct N as [(? & _ & ? & _) ?]. now split.
    - rewrite own_member by easy. split; [|split]; constructor; easy || constructor.
  Qed.

  Lemma pooled_proper l : Forall normal (keys l) -> proper_members (pooled l).
  Proof.
    induction l as [|[v n] l IH]; simpl; [repeat constructor|].
    intros [(? & ? & ?)%members_proper (? & ? & ?)%IH]%Forall_cons_iff.
    repeat split; auto using canonical_add, canonical_scaled, keys_add, keys_scaled.
  Qed.

  Lemma members_collected l : proper_members l -> members (collected l) = l.
  Proof.
    intros (_ & _ & Single). destruct (collected_cases l) as [(v & -> & ->)|[_ ->]].
    - apply own_member, (Forall_inv Single).
    - simpl. now rewrite eqb_same.
  Qed.

  Lemma collected_members v : normal v -> collected (members v) = v.
  Proof.
    intros N. destruct (is_collection f v) eqn:E; [|now rewrite own_member].
    apply members_inside in E. rewrite E in N. destruct N as [(_ & Several & _) _].
    destruct (collected_cases (members v)) as [(k & []%Several & _)|[_ ->]]; auto.
  Qed.

  Lemma normal_collected l :
    proper_members l -> (f <> None -> l <> [] /\ forall k, 0 <= coefficient l k) ->
    normal (collected l).
  Proof.
    intros (? & N & ?) ?. destruct (collected_cases l) as [(v & -> & ->)|[? ->]].
    - exact (Forall_inv N).
    - split; [|easy]. simpl. auto.
  Qed.

  Lemma members_combined l : Forall normal (keys l) -> members (combined l) = pooled l.
  Proof. intros. now apply members_collected, pooled_proper. Qed.

  Lemma count_combined l k :
    Forall normal (keys l) -> count (combined l) k = total (fun v => count v k) l.
  Proof. intros N. unfold count, coefficient. now rewrite members_combined, total_pooled. Qed.

  Lemma same_counts u v : normal u -> normal v -> (forall k, count u k = count v k) -> u = v.
  Proof.
    intros U V Same. rewrite <- (collected_members u), <- (collected_members v) by easy. f_equal.
    apply (canonical_unique 0); try now apply members_proper. intros k. f_equal. apply Same.
  Qed.

  Lemma member_proper v k : normal v -> count v k <> 0 -> normal k /\ is_collection f k = false.
  Proof.
    intros (_ & N & Single)%members_proper I%coefficient_present.
    split; [exact (Forall_in _ _ _ N I) | exact (Forall_in _ _ _ Single I)].
  Qed.
End Collections.

Arguments combined : simpl never.

(** Each of the values, so many times. *)
Definition alike_times (n : Z) (vs : list value) : list (value * Z) := map (fun v => (v, n)) vs.

Lemma keys_alike n vs : keys (alike_times n vs) = vs.
Proof. unfold keys, alike_times. rewrite map_map. apply map_id. Qed.

Lemma total_alike g n vs : total g (alike_times n vs) = n * sum_of g vs.
Proof. induction vs; simpl; lia. Qed.
