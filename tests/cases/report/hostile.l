%%
"</script><img src=x>"  return A;
[\\"&]\\N               return B;
