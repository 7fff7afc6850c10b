{-# LANGUAGE Haskell2010, RecordWildCards #-}
-- | A household's accounts, half written.
module Ledger where

import Data.List (sortOn)
import qualified Data.Map as Map
import Data.Maybe (mapMaybe)
import Text.Read (readMaybe)

data Category = Food | Rent | Travel deriving (Eq, Ord, Read)

data Entry = Entry { payee :: String, category :: Category, cents :: Int }

parseEntry :: String -> Maybe Entry
parseEntry line = case words line of
  [payee, kind, amount] -> do
    category <- readMaybe kind
    cents <- readMaybe amount
    Entry {..}                                   -- --: error type-mismatch
  _ -> Nothing

totals :: [Entry] -> Map.Map Category Int
totals entries = Map.fromListWith _combine [(category e, cents e) | e <- entries]  -- --: hole _combine : Int -> Int -> Int

largest :: Int -> [Entry] -> [Entry]
largest count = take count . revrese . sortOn cents  -- --: error unbound-name

describe :: (Category, Int) -> String
describe (kind, amount) = heading ++ ": " ++ euros
  where
    heading = show kind                          -- --: error no-instance
    euros :: String
    euros = _format (amount `divMod` 100)        -- --: hole _format : (Int, Int) -> String

refunds = filter ((< 0) . cents)                 -- --: refunds : [Entry] -> [Entry]

report :: FilePath -> IO ()
report path = do
  text <- readFile path
  let entries = mapMaybe parseEntry text         -- --: error type-mismatch
  mapM_ (putStrLn . describe) (Map.toList (totals entries))
