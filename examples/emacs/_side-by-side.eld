;; Shown by side-by-side.html.
(:text #("The same two lines,
each 40px tall.
"
         19 20 (line-height 40)
         35 36 (line-height 40))
 :columns 20)
