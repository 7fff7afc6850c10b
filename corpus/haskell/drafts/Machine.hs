{-# LANGUAGE Haskell2010, GADTs, LambdaCase #-}
-- | A typed language with an evaluator and a compiler, half written.
module Machine where

import Control.Monad.State

data Expr a where
  Number :: Int -> Expr Int
  Plus :: Expr Int -> Expr Int -> Expr Int
  IsZero :: Expr Int -> Expr Bool
  If :: Expr Bool -> Expr a -> Expr a -> Expr a

evaluate :: Expr a -> a
evaluate = \case
  Number n -> n
  Plus a b -> evaluate a + evaluate b
  IsZero a -> evaluate a                         -- --: error type-mismatch
  If test yes no -> if _holds then evaluate yes else evaluate no  -- --: hole _holds : Bool

data Instruction = Push Int | Add | Test | JumpUnless Int | Jump Int | Label Int

fresh :: State Int Int
fresh = state (\next -> (next, next + 1))

compile :: Expr a -> State Int [Instruction]
compile (Number n) = pure (Push n)               -- --: error type-mismatch
compile (Plus a b) = concat <$> sequence [compile a, compile b, pure [Add]]
compile (IsZero a) = (++ [Tset]) <$> compile a   -- --: error unbound-name
compile (If test yes no) = do
  (other, end) <- (,) <$> fresh <*> fresh
  first <- compile test
  second <- compile yes
  third <- _otherwise                            -- --: hole _otherwise : StateT Int Identity [Instruction]
  pure (first ++ JumpUnless other : second ++ [Jump end, Label other] ++ third ++ [Label end])

program expr = evalState (compile expr) 0        -- --: program : forall a. Expr a -> [Instruction]

agree :: Expr a -> Expr a -> Bool
agree a b = evaluate a == evaluate b             -- --: error no-instance
