  %{
  use   std::fmt ;	
%}
%code   requires
{
fn f<'a>(x: &'a str) -> char { '}' }
}
%%
a: A     {
    let text = r#"  }
        | %%  "#;

  }
| B {
                    hanging();
                }
| A B C A B C A B C A B {
            deeper();
        }
| C
	{
		tabs();
	}
| A A /* why */ { first();
                  second(); }
| B B   {   short( )   }
| C C /* moves */ {
            x
        }
| A { mid();
    } B { last() } ;
%%  // kept
fn   main( ) { }   


