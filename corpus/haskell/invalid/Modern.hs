{-# LANGUAGE PolyKinds, DataKinds, TypeFamilies, TypeOperators, ConstraintKinds #-}
{-# LANGUAGE StandaloneKindSignatures, RankNTypes, MultiParamTypeClasses, FunctionalDependencies #-}
module Modern where
import Data.Kind
import GHC.TypeLits
newtype Compose f g a = Compose (f (g a))-- --: Compose : forall j k. (j -> Type) -> (k -> j) -> k -> Type
type f ~> g = forall x. f x -> g x
infixr 4 ~>
type All :: (k -> Constraint) -> [k] -> Constraint
type family All c xs where           -- --: All : forall k. (k -> Constraint) -> [k] -> Constraint
  All _ '[] = ()
  All c (x ': r) = (c x, All c r)
class Monad m => Store s m | m -> s where-- --: Store : Type -> (Type -> Type) -> Constraint
  type Key m :: Symbol
  get :: m s
data Field (n :: Symbol) a = Field { value :: !a } deriving (Eq, Show)
type Age = Field "age" Int           -- --: Age : Type
type Wrong = Field 3 Int             -- --: error kind-mismatch
