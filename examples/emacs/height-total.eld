(:header "(HEIGHT TOTAL) reaches the total with space below"
 :text #("a row with no properties
line-height (19 50)
line-height (nil 2.0)
a row with no properties
"
         44 45 (line-height (19 50))
         66 67 (line-height (nil 2.0)))
 :columns 44
 :page-size "592px 280px")
