{-# LANGUAGE Haskell2010, RankNTypes, MultiParamTypeClasses, FunctionalDependencies, FlexibleInstances #-}
{-# LANGUAGE GeneralizedNewtypeDeriving, StandaloneDeriving, UndecidableInstances, DeriveFunctor #-}
{-# LANGUAGE ExistentialQuantification, DefaultSignatures, DerivingVia, GADTs, PatternSynonyms #-}
-- | Haskell 2010 kinds, over the libraries that come with GHC.
module Transformers where

import Control.Monad.Reader
import Control.Monad.State.Strict (MonadState, StateT)
import Control.Monad.Trans.Except (ExceptT (..))
import Data.ByteString (ByteString)
import Data.Functor.Compose
import Data.Map.Strict as Map (Map)
import Data.Monoid (Sum (..))
import qualified Data.Text as T
import Foreign.C.Types
import Prelude hiding (Word)

type Word = T.Text
type Table = Map.Map Word
type Lens s a = forall f. Functor f => (a -> f a) -> s -> f s

newtype App e m a = App (ReaderT (Table ByteString) (StateT Int (ExceptT e m)) a)
  deriving newtype (Functor, Applicative, Monad, MonadState Int)

newtype Score = Score Int
  deriving stock (Eq, Ord)
  deriving (Semigroup, Monoid) via (Sum Int)

newtype Fix f = Fix (f (Fix f))
deriving instance Show (f (Fix f)) => Show (Fix f)

data Free f a = Pure a | Free (f (Free f a)) deriving Functor
data Phantom t = Phantom
data Some f = forall a. Show a => Some (f a)
newtype Both f g = Both (Compose f g Int)
newtype HFix h f a = HFix (h (HFix h f) a, f a, h f a)

class Monad m => MonadLog w m | m -> w where
  say :: w -> m ()
  default say :: (MonadTrans t, MonadLog w n, m ~ t n) => w -> m ()
  say = lift . say

class Hoist t where
  hoist :: Monad m => (forall a. m a -> n a) -> t m b -> t n b

instance MonadLog w m => MonadLog w (ReaderT r m)

pattern Done :: a -> Free f a
pattern Done a = Pure a

foreign import ccall unsafe "math.h sin" sine :: CDouble -> CDouble
