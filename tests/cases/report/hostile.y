%token A "</script><script>document.body.id='owned'</script>" B "<img src=x><!-- &amp; \\N \" ]; x -> y"
%%
s : s A s /* </script><img src=x> */
  | B
  | "/* script */" "\"data goes here\"" '\\' '<'
  ;
