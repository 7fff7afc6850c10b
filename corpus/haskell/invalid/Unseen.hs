{-# LANGUAGE QuantifiedConstraints #-}
module Unseen where
import Data.Kind (Constraint, Type)
import Some.Package (Law, Sort)
type Lawful f = forall a. Law (f a)     -- --: Lawful : (KHole -> KHole) -> KHole
lawful :: Lawful f => f Int -> f Int
lawful x = x
type Pair :: Sort -> Type -> Constraint
class Pair a                            -- --: error arity-mismatch
