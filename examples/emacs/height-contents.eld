(:header "(nil . RATIO) multiplies the height of the row's contents"
 :text #("a row with no properties
line-height (nil . 2)
line-height (nil . 2)
"
         46 47 (line-height (nil . 2))
         47 68 (face big)
         68 69 (line-height (nil . 2) face big))
 :columns 44
 :page-size "592px 286px"
 :faces ((big :height 2.0)))
