$a, [int] $b = -1 + 2 * 3 -gt 0x1F -and -not $c ? 1kb : ${d e}?.f ?? $g?[0]
[Collections.Generic.List[string]]::new().Cast[int]().Where{ $_ }
@{ a = @(1; 2); 'b' = { param($c) } }.a[0]
"a $b $($c.d) `$e ""f""" –f ‘g’
@"
a $b
"@
