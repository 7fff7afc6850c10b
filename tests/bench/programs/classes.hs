{-# LANGUAGE Strict #-}
import Prelude hiding (Monad, Monoid, pure, repeat)

class Monoid a where { empty :: a; combine :: a -> a -> a }
instance Monoid Int where { empty = 0; combine x y = x + y }
instance (Monoid a, Monoid b) => Monoid (a, b) where
  empty = (empty, empty)
  combine (a, b) (c, d) = let { x = combine a c; y = combine b d } in (x, y)

class Monad m where { pure :: a -> m a; bind :: m a -> (a -> m b) -> m b }
instance Monad Maybe where
  pure x = Just x
  bind found next = case found of { Just x -> next x; Nothing -> Nothing }

data StateT s m a = StateT (s -> m (a, s))

runState :: StateT s m a -> s -> m (a, s)
runState (StateT f) state = f state

instance Monad m => Monad (StateT s m) where
  pure x = StateT (\state -> pure (x, state))
  bind action next = StateT (\state -> bind (runState action state) (\(x, after) -> runState (next x) after))

tell :: (Monoid w, Monad m) => w -> StateT w m ()
tell w = StateT (\state -> pure ((), combine state w))

repeat :: Monad m => Int -> (Int -> m ()) -> m ()
repeat n action = if n == 0 then pure () else bind (action n) (\_ -> repeat (n - 1) action)

main :: IO ()
main = print $ case runState (repeat 1000000 (\n -> tell (n, (1, 2)))) empty of
  Just (_, (a, (b, c))) -> a + b + c
  Nothing -> 0
