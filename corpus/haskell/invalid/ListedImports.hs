module ListedImports where
import Some.Package (Widget)
import Control.Monad.Trans.State (StateT)
import qualified Data.Map as M
newtype App m a = App (StateT (M.Map Int Widget) m a)-- --: App : (Type -> Type) -> Type -> Type
data B = B Gadget                    -- --: error unbound-name
type C = [M.Map Int]                 -- --: error kind-mismatch
