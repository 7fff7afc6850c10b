{-# LANGUAGE Haskell2010, FlexibleInstances, GADTs, PolyKinds, RankNTypes, ScopedTypeVariables #-}
{-# LANGUAGE UndecidableInstances #-}
-- | One Typeable class for types of every kind, and dynamic values that need no unsafe cast.
module Dynamic where

import Data.Kind (Type)

data Proxy (a :: k) = Proxy                      -- --: Proxy : forall k. k -> Type

data Shape = Named String | Applied Shape Shape deriving (Eq, Show)

class Typeable (a :: k) where                    -- --: Typeable : forall k. k -> Constraint
  typeOf :: proxy a -> Shape

instance Typeable Int where typeOf _ = Named "Int"
instance Typeable Maybe where typeOf _ = Named "Maybe"
instance Typeable Either where typeOf _ = Named "Either"

instance (Typeable f, Typeable a) => Typeable (f a) where
  typeOf _ = Applied (typeOf (Proxy :: Proxy f)) (typeOf (Proxy :: Proxy a))

shape = typeOf (Proxy :: Proxy (Either (Maybe Int)))  -- --: shape : Shape

data TypeRep :: Type -> Type where
  TInt :: TypeRep Int
  TMaybe :: TypeRep a -> TypeRep (Maybe a)
  TFun :: TypeRep a -> TypeRep b -> TypeRep (a -> b)

data Equal a b where
  Refl :: Equal a a

same :: TypeRep a -> TypeRep b -> Maybe (Equal a b)
same TInt TInt = Just Refl
same (TMaybe a) (TMaybe b) = do
  Refl <- same a b
  pure Refl
same (TFun a b) (TFun c d)
  | Just Refl <- same a c, Just Refl <- same b d = Just Refl
same _ _ = Nothing

data Dynamic where
  Pack :: TypeRep a -> a -> Dynamic

unpack :: TypeRep a -> Dynamic -> Maybe a
unpack wanted (Pack found value) = case same wanted found of
  Just Refl -> Just value
  Nothing -> Nothing

apply :: Dynamic -> Dynamic -> Maybe Dynamic
apply (Pack (TFun from to) f) argument = Pack to . f <$> unpack from argument
apply _ _ = Nothing
