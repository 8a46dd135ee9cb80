(** The values of the model are normal forms. This file has their shape and their order; each
    theory then has a file for its operations. *)

From Xorunify Require Export Combinations Terms.

Inductive value :=
| Unknown (x : variable)
| Named (name : string) (s : sort)
| Free (symbol : string) (arguments : list value)
| Inverse (key : value)
| Sum (summands : list (value * Z))
| Power (base : value) (factors : list (value * Z))
| Collection (ac_symbol : option string) (members : list (value * Z)).  (* Or else a product. *)

Definition neutral_value : value := Free "neutral" [].

Definition parts (v : value) : list value :=
  match v with
  | Unknown _ | Named _ _ => []
  | Free _ vs => vs
  | Inverse v => [v]
  | Sum l | Collection _ l => keys l
  | Power b l => b :: keys l
  end.

(** A summand, a factor or an element counts once, but each copy of an element adds 1. An exponent
    counts twice, so that a power is larger than the quotient of its own and a smaller one's. *)
Fixpoint size (v : value) : nat :=
  S match v with
    | Unknown _ | Named _ _ => 0
    | Free _ vs => list_sum (map size vs)
    | Inverse v => size v
    | Sum l => list_sum (map (fun '(k, _) => size k) l)
    | Power b l => size b + 2 * list_sum (map (fun '(k, _) => size k) l)
    | Collection f l =>
        list_sum (map (fun '(k, _) => size k) l) + if f then Z.to_nat (total (fun _ => 1%Z) l)
        else 0
    end.

Definition sizes (l : list (value * Z)) : nat := list_sum (map (fun '(k, _) => size k) l).

Lemma size_of_power b l : size (Power b l) = S (size b + 2 * sizes l).
Proof. reflexivity. Qed.

Lemma size_of_collection f l :
  size (Collection f l) = S (sizes l + if f then Z.to_nat (total (fun _ => 1%Z) l) else 0).
Proof. reflexivity. Qed.

Lemma size_of_part p v : In p (parts v) -> size p < size v.
Proof.
  assert (Key : forall l : list (value * Z),
             In p (keys l) -> size p <= list_sum (map (fun '(k, _) => size k) l)).
  { intros l ([k n] & <- & I)%in_map_iff. exact (sum_member (fun '(k, _) => size k) _ _ I). }
  destruct v; simpl; try easy.
  - intros I%(sum_member size). lia.
  - intros [->|[]]. lia.
  - intros I%Key. lia.
  - intros [->|I%Key]; lia.
  - intros I%Key. lia.
Qed.

Lemma value_induction (P : value -> Prop) : (forall v, Forall P (parts v) -> P v) -> forall v, P v.
Proof.
  intros Step. apply (induction_ltof1 _ size). intros v IH.
  apply Step, Forall_forall. intros p I. now apply IH, size_of_part.
Qed.

(** ** The order in which lists of values are sorted *)

Definition kind (v : value) : N :=
  match v with
  | Unknown _ => 0 | Named _ _ => 1 | Free _ _ => 2 | Inverse _ => 3 | Sum _ => 4 | Power _ _ => 5
  | Collection _ _ => 6
  end.

Fixpoint compare_values (u v : value) : comparison :=
  let entries := compare_lists (compare_pairs compare_values compare) in
  match u, v with
  | Unknown x, Unknown y => compare x y
  | Named a s, Named b t => compare a b and then compare s t
  | Free f us, Free g vs => compare f g and then compare_lists compare_values us vs
  | Inverse u, Inverse v => compare_values u v
  | Sum l, Sum m => entries l m
  | Power b l, Power c m => compare_values b c and then entries l m
  | Collection f l, Collection g m => compare f g and then entries l m
  | _, _ => N.compare (kind u) (kind v)
  end.

Lemma values_ordered v : ordered_at compare_values v.
Proof.
  assert (Entries : forall l : list (value * Z), Forall (ordered_at compare_values) (keys l) ->
                      ordered_at (compare_lists (compare_pairs compare_values compare)) l).
  { unfold keys. intros l F. apply ordered_list. rewrite Forall_map in F. revert F.
    apply Forall_impl.
    intros [k n] K. apply ordered_pair; [exact K | apply ordered]. }
  induction v as [[x|a s|f vs|k|l|b l|f l] IH] using value_induction; simpl in IH.
  - ordered_by (ordered x) (fun v => match v with Unknown y => y | _ => x end).
  - ordered_by (ordered_pair _ _ _ _ (ordered a) (ordered s))
               (fun v => match v with Named b t => (b, t) | _ => (a, s) end).
  - ordered_by (ordered_pair _ _ _ _ (ordered f) (ordered_list _ _ IH))
               (fun v => match v with Free g us => (g, us) | _ => (f, vs) end).
  - ordered_by (Forall_inv IH) (fun v => match v with Inverse u => u | _ => k end).
  - ordered_by (Entries _ IH) (fun v => match v with Sum m => m | _ => l end).
  - ordered_by (ordered_pair _ _ _ _ (Forall_inv IH) (Entries _ (Forall_inv_tail IH)))
               (fun v => match v with Power c m => (c, m) | _ => (b, l) end).
  - ordered_by (ordered_pair _ _ _ _ (ordered f) (Entries _ IH))
               (fun v => match v with Collection g m => (g, m) | _ => (f, l) end).
Qed.

#[export] Instance ordered_values : Ordered value := { ordered := values_ordered }.

Lemma sizes_monotone l m :
  canonical 0 l -> (forall k, coefficient l k <> 0%Z -> In k (keys m)) -> sizes l <= sizes m.
Proof.
  assert (Keys : forall l, sizes l = list_sum (map size (keys l))).
  { unfold sizes, keys. intros. rewrite map_map. f_equal. apply map_ext. now intros []. }
  intros C Among. rewrite !Keys. apply sum_included; [now apply (keys_distinct 0)|].
  intros ? ([k n] & <- & [<- ?]%(coefficient_in 0))%in_map_iff; auto.
Qed.

(** ** What "larger" means: by size, and then by that order. It is total, and a part is smaller. *)

Definition smaller (u v : value) : Prop := size u < size v \/ size u = size v /\ less u v.
Definition at_most (u v : value) : Prop := smaller u v \/ u = v.
Infix "≺" := smaller (at level 70).
Infix "≼" := at_most (at level 70).

Lemma part_smaller p v : In p (parts v) -> p ≺ v.
Proof. left. now apply size_of_part. Qed.

Lemma smaller_irreflexive v : ~ v ≺ v.
Proof. intros [|[_ L%less_irreflexive]]; lia. Qed.

Lemma smaller_transitive u v w : u ≺ v -> v ≺ w -> u ≺ w.
Proof.
  intros [|[? ?]] [|[? ?]]; try (left; lia). right. split; [lia | eauto using less_transitive].
Qed.

Lemma smaller_at_most u v w : u ≺ v -> v ≼ w -> u ≺ w.
Proof. intros ? [| <-]; eauto using smaller_transitive. Qed.

Lemma at_most_transitive u v w : u ≼ v -> v ≼ w -> u ≼ w.
Proof. intros [| ->] ?; auto. left. eauto using smaller_at_most. Qed.

Lemma at_most_total u v : u ≼ v \/ v ≼ u.
Proof.
  unfold at_most, smaller.
  destruct (lt_eq_lt_dec (size u) (size v)) as [[|]|], (compare_spec u v); auto 6.
Qed.

Lemma extreme {A} (R : A -> A -> Prop) l :
  (forall a b, R a b \/ R b a) -> (forall a b c, R a b -> R b c -> R a c) ->
  is_empty l = false -> exists a, In a l /\ forall b, In b l -> R a b.
Proof.
  intros Total Transitive. induction l as [|a [|c l] IH]; [easy|..]; intros _.
  - exists a. split; [now left|]. intros b [<-|[]]. now destruct (Total a a).
  - destruct (IH eq_refl) as (m & I & Best), (Total a m).
    + exists a. split; [now left|]. intros b [<-|]; [now destruct (Total a a) | eauto].
    + exists m. split; [now right|]. intros b [<-|]; eauto.
Qed.

(** ** Normal forms *)

(** Whether a symbol, applied to these values, is itself a value. Evaluation.v defines it. *)
Class irreducibility := irreducible : string -> list value -> Prop.

Definition is_sum (v : value) := match v with Sum _ => true | _ => false end.
Definition is_inverse (v : value) := match v with Inverse _ => true | _ => false end.
Definition is_power (v : value) := match v with Power _ _ => true | _ => false end.
Definition is_collection f (v : value) := match v with Collection g _ => eqb f g | _ => false end.

Section Normal.
  Context {T : theory} `{irreducibility}.

  Definition normal_on_top (v : value) : Prop :=
    match v with
    | Unknown _ | Named _ _ => True
    | Free f vs => irreducible f vs
    | Inverse k => is_inverse k = false
    | Sum l => canonical 2 l /\ length l <> 1 /\ Forall (fun k => is_sum k = false) (keys l)
    | Power b l =>
        canonical 0 l /\ l <> [] /\ is_power b = false /\
        diffie_hellman T && eqb b neutral_value = false /\
        Forall (fun k => diffie_hellman T && is_collection None k = false) (keys l)
    | Collection f l =>
        canonical 0 l /\ (forall k, l <> [(k, 1%Z)]) /\
        Forall (fun k => is_collection f k = false) (keys l) /\
        (f <> None -> l <> [] /\ forall k, (0 <= coefficient l k)%Z)
    end.

  Inductive normal (v : value) : Prop :=
    normal_intro : normal_on_top v -> Forall normal (parts v) -> normal v.

  Definition all_normal {A} (ρ : A -> value) : Prop := forall a, normal (ρ a).

  Lemma normal_unknown : all_normal Unknown.
  Proof. repeat constructor. Qed.

  Lemma normal_named name s : normal (Named name s).
  Proof. repeat constructor. Qed.
End Normal.

Create HintDb normal.
#[export] Hint Resolve normal_unknown normal_named : normal.
#[export] Hint Extern 1 (normal (?ρ _)) =>
  match goal with H : all_normal ρ |- _ => apply H end : normal.
